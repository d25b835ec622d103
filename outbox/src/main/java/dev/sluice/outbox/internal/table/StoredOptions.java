package dev.sluice.outbox.internal.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.PushOptions;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Push options as a JSON object, with a field for each that is set. A new option is a new field. A
 * relay refuses a row with a field that it doesn't know, and leaves it to a newer one.
 */
final class StoredOptions {
  // Plain ASCII fits a database of any encoding.
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private StoredOptions() {}

  /** Null if no option is set. */
  static @Nullable String write(PushOptions options) {
    if (options.equals(PushOptions.defaults())) {
      return null;
    }
    ObjectNode fields = fieldsOf(options);
    if (!optionsOf(fields).equals(options)) {
      throw new IllegalArgumentException("The outbox can't store all of " + options);
    }
    try {
      return JSON.writeValueAsString(fields);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  static PushOptions read(@Nullable String text) {
    if (text == null) {
      return PushOptions.defaults();
    }
    try {
      if (!(JSON.readTree(text) instanceof ObjectNode fields)) {
        throw new IllegalArgumentException("The row's options are not a JSON object");
      }
      return optionsOf(fields);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("The row's options are not valid JSON", e);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("The row's options hold a bad time: " + e.getMessage(), e);
    }
  }

  static Optional<String> groupOf(@Nullable String text) {
    try {
      return Optional.ofNullable(
          text == null ? null : JSON.readTree(text).path("group").textValue());
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  private static ObjectNode fieldsOf(PushOptions options) {
    ObjectNode fields = JSON.createObjectNode();
    options.id().ifPresent(id -> fields.put("id", id));
    options.tenant().ifPresent(tenant -> fields.put("tenant", tenant));
    options.group().ifPresent(group -> fields.put("group", group));
    options.delay().ifPresent(delay -> fields.put("delay", delay.toString()));
    options.dueAt().ifPresent(time -> fields.put("dueAt", time.toString()));
    options.expiry().ifPresent(expiry -> fields.put("expiry", expiry.toString()));
    options.uniqueFor().ifPresent(time -> fields.put("uniqueFor", time.toString()));
    if (options.debounce().isPresent()) {
      ObjectNode debounce = fields.putObject("debounce");
      debounce.put("wait", options.debounce().get().toString());
      options.debounceMaxWait().ifPresent(time -> debounce.put("maxWait", time.toString()));
    }
    if (options.isAwaited()) {
      fields.put("awaited", true);
    }
    if (options.priority() != 0) {
      fields.put("priority", options.priority());
    }
    if (options.isFront()) {
      fields.put("front", true);
    }
    if (!options.headers().isEmpty()) {
      ObjectNode headers = fields.putObject("headers");
      options.headers().forEach(headers::put);
    }
    return fields;
  }

  private static PushOptions optionsOf(ObjectNode fields) {
    PushOptions options = PushOptions.defaults();
    for (Map.Entry<String, JsonNode> field : fields.properties()) {
      options = with(options, field.getKey(), field.getValue());
    }
    return options;
  }

  private static PushOptions with(PushOptions options, String name, JsonNode value) {
    return switch (name) {
      case "id" -> options.withId(value.asText());
      case "tenant" -> options.withTenant(value.asText());
      case "group" -> options.withGroup(value.asText());
      case "delay" -> options.withDelay(Duration.parse(value.asText()));
      case "dueAt" -> options.withDueAt(Instant.parse(value.asText()));
      case "expiry" -> options.withExpiry(Duration.parse(value.asText()));
      case "priority" -> options.withPriority(value.asInt());
      case "front" -> value.asBoolean() ? options.toFront() : options;
      case "awaited" -> value.asBoolean() ? options.toAwait() : options;
      case "uniqueFor" -> options.withUniqueFor(Duration.parse(value.asText()));
      case "debounce" -> withDebounce(options, value);
      case "headers" -> withHeaders(options, value);
      default ->
          throw new IllegalArgumentException(
              "The row has the option \"%s\", which this relay doesn't know: upgrade Sluice"
                  .formatted(name));
    };
  }

  private static PushOptions withDebounce(PushOptions options, JsonNode debounce) {
    Duration wait = Duration.parse(debounce.path("wait").asText());
    return debounce.has("maxWait")
        ? options.withDebounce(wait, Duration.parse(debounce.path("maxWait").asText()))
        : options.withDebounce(wait);
  }

  private static PushOptions withHeaders(PushOptions options, JsonNode headers) {
    PushOptions result = options;
    for (Map.Entry<String, JsonNode> header : headers.properties()) {
      result = result.withHeader(header.getKey(), header.getValue().asText());
    }
    return result;
  }
}
