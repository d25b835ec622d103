package dev.sluice.dashboard.internal.web;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Codec;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.Words;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A request's JSON object. It is strict: a misspelt filter must not select every item. */
public final class Body {
  /** The size of the largest body. */
  public static final int MAX_BYTES = 1 << 20;

  private final JsonNode json;

  private Body(JsonNode json) {
    this.json = json;
  }

  /** Reads an object that may have only these fields. */
  public static Body read(InputStream in, List<String> fields) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new HttpError(413, "The body is larger than " + Words.bytes(MAX_BYTES));
    }
    JsonNode json;
    try {
      json = Json.MAPPER.readTree(bytes);
    } catch (IOException e) {
      throw HttpError.badRequest(
          "The body is not JSON: "
              + (e instanceof JsonProcessingException bad
                  ? bad.getOriginalMessage()
                  : e.getMessage()));
    }
    if (!json.isObject() && !json.isMissingNode()) {
      throw HttpError.badRequest("The body must be a JSON object");
    }
    json.fieldNames()
        .forEachRemaining(
            field -> {
              if (!fields.contains(field)) {
                throw HttpError.unknown("field", field, fields);
              }
            });
    return new Body(json);
  }

  /** The same body, in which a null counts as absent. */
  public Body withoutNulls() {
    JsonNode copy = json.deepCopy();
    copy.properties().removeIf(field -> field.getValue().isNull());
    return new Body(copy);
  }

  /** The error for a field that is needed. */
  public static HttpError missing(String field) {
    return HttpError.badRequest("The body needs \"" + field + "\"");
  }

  /** A text that must be there. */
  public String required(String field) {
    return text(field).orElseThrow(() -> missing(field));
  }

  /** A text, if the field is there. */
  public Optional<String> text(String field) {
    return get(field, "text", JsonNode::isTextual).map(JsonNode::asText);
  }

  /** A whole number, if the field is there. */
  public Optional<Long> number(String field) {
    return get(field, "a whole number", node -> node.isIntegralNumber() && node.canConvertToLong())
        .map(JsonNode::asLong);
  }

  /** A whole number that fits an int, if the field is there. */
  public Optional<Integer> smallNumber(String field) {
    return get(field, "a whole number below 2 billion", JsonNode::isInt).map(JsonNode::asInt);
  }

  /** Whether the field is there. */
  public boolean has(String field) {
    return json.has(field);
  }

  /** The bytes of "payload" or "payloadBase64", if one of them is there. */
  public Optional<byte[]> payload() {
    if (has("payload") && has("payloadBase64")) {
      throw needsPayload();
    }
    try {
      return text("payloadBase64")
          .map(Base64.getDecoder()::decode)
          .or(() -> text("payload").map(Codec.string()::encode));
    } catch (IllegalArgumentException e) {
      throw HttpError.badRequest("\"payloadBase64\" is not Base64: " + e.getMessage());
    }
  }

  /** The error for a body with no payload, or with two. */
  public static HttpError needsPayload() {
    return HttpError.badRequest("The body needs either \"payload\" or \"payloadBase64\"");
  }

  /** False if the field is absent. */
  public boolean flag(String field) {
    return get(field, "true or false", JsonNode::isBoolean).map(JsonNode::asBoolean).orElse(false);
  }

  /** A duration such as "90s", if the field is there. */
  public Optional<Duration> duration(String field) {
    try {
      return text(field).map(Durations::parse);
    } catch (IllegalArgumentException e) {
      throw HttpError.badRequest("\"" + field + "\": " + e.getMessage());
    }
  }

  /** An ISO 8601 time, if the field is there. */
  public Optional<Instant> time(String field) {
    try {
      return text(field).map(text -> OffsetDateTime.parse(text).toInstant());
    } catch (DateTimeParseException e) {
      throw HttpError.badRequest(
          "\"%s\" must be a time such as 2030-01-31T12:00:00Z, not \"%s\""
              .formatted(field, e.getParsedString()));
    }
  }

  /** An array of texts, if the field is there. */
  public Optional<List<String>> texts(String field) {
    return get(
            field,
            "an array of texts",
            node -> node.isArray() && node.valueStream().allMatch(JsonNode::isTextual))
        .map(node -> node.valueStream().map(JsonNode::asText).toList());
  }

  /** An object of texts; empty if the field is absent. */
  public Map<String, String> textsByName(String field) {
    Map<String, String> texts = new LinkedHashMap<>();
    get(
            field,
            "an object of texts",
            node -> node.isObject() && node.valueStream().allMatch(JsonNode::isTextual))
        .ifPresent(node -> node.forEachEntry((name, value) -> texts.put(name, value.asText())));
    return texts;
  }

  /** An object of whole numbers from 0 up; empty if the field is absent. */
  public Map<String, Long> countsByName(String field) {
    Predicate<JsonNode> isCount =
        node -> node.isIntegralNumber() && node.canConvertToLong() && node.asLong() >= 0;
    Map<String, Long> counts = new LinkedHashMap<>();
    get(
            field,
            "an object of counts",
            node -> node.isObject() && node.valueStream().allMatch(isCount))
        .ifPresent(node -> node.forEachEntry((name, value) -> counts.put(name, value.asLong())));
    return counts;
  }

  private Optional<JsonNode> get(String field, String kind, Predicate<JsonNode> fits) {
    JsonNode node = json.get(field);
    if (node != null && !fits.test(node)) {
      throw HttpError.badRequest("\"" + field + "\" must be " + kind);
    }
    return Optional.ofNullable(node);
  }
}
