package dev.sluice.dashboard.internal.items;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.web.HttpError;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a user made of a shown payload into the payload to store. Where the redactor hides
 * parts of a JSON payload, those that the user left alone keep their stored values.
 */
public final class PayloadEditor {
  /** The largest payload that a page offers to edit. */
  public static final int MAX_BYTES = 256 * 1024;

  // Numbers must come back with every digit.
  private static final ObjectMapper EXACT =
      Json.MAPPER
          .copy()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  private final Items items;
  private final String queue;
  private final byte[] stored;
  private final byte[] shown;

  /** Starts on a whole stored payload. */
  public PayloadEditor(Items items, String queue, byte[] stored) {
    this.items = items;
    this.queue = queue;
    this.stored = stored;
    this.shown = items.redact(queue, stored);
  }

  /** What a form starts with; empty if the payload can't be edited as text. */
  public Optional<String> text() {
    boolean possible =
        shown.length <= MAX_BYTES
            && (!hidesParts() || (parse(stored) != null && parse(shown) != null));
    return possible ? ItemJson.textOf(shown, true) : Optional.empty();
  }

  /** What someone who edits it must know, or empty. */
  public String note() {
    if (text().isEmpty()) {
      return hidesParts()
          ? "Parts of this payload are hidden, so it can't be edited here."
          : "This payload is binary or too large to edit here.";
    }
    if (hidesParts()) {
      return "Hidden values that you leave as they are keep what is stored.";
    }
    return text().orElse("").contains("\r") ? "An edit saves its line ends as LF." : "";
  }

  private boolean hidesParts() {
    return !Arrays.equals(stored, shown);
  }

  /** The payload to store for an edited one. */
  public byte[] apply(byte[] edited) {
    if (Arrays.equals(edited, shown)) {
      return stored;
    }
    if (!hidesParts()) {
      return edited;
    }
    JsonNode original = parse(stored);
    JsonNode seen = parse(shown);
    JsonNode wanted = parse(edited);
    if (original == null || seen == null || wanted == null) {
      throw refusal("only JSON can be edited around them");
    }
    List<JsonPointer> kept = new ArrayList<>();
    byte[] merged =
        Json.write(merge(original, seen, wanted, JsonPointer.empty(), kept)).getBytes(UTF_8);
    // A redactor may go by the fields around a secret, and those may have been edited.
    JsonNode after = parse(items.redact(queue, merged));
    if (after == null || !kept.stream().allMatch(place -> after.at(place).equals(seen.at(place)))) {
      throw refusal("this edit would uncover one");
    }
    return merged;
  }

  /** Refuses an edit that has made a JSON object or array into something that isn't one. */
  public void requireStillJson(byte[] edited) {
    if (parse(stored) != null && parse(edited) == null) {
      throw HttpError.badRequest(
          "The payload was a JSON object or array, and the new one is not. Check its quotes, commas and brackets");
    }
  }

  /**
   * An absent value is a missing node. Notes in {@code kept} each place where a hidden one stays.
   */
  private static JsonNode merge(
      JsonNode original,
      JsonNode seen,
      JsonNode wanted,
      JsonPointer place,
      List<JsonPointer> kept) {
    if (original.equals(seen)) {
      return wanted;
    }
    if (original.isObject() && seen.isObject() && wanted.isObject()) {
      ObjectNode merged = EXACT.createObjectNode();
      Set<String> names = new LinkedHashSet<>();
      original.fieldNames().forEachRemaining(names::add);
      wanted.fieldNames().forEachRemaining(names::add);
      for (String name : names) {
        JsonNode value =
            merge(
                original.path(name),
                seen.path(name),
                wanted.path(name),
                place.appendProperty(name),
                kept);
        if (!value.isMissingNode()) {
          merged.set(name, value);
        }
      }
      return merged;
    }
    if (wanted.equals(seen)) {
      kept.add(place);
      return original;
    }
    // Elements have no names, so after an edit nothing says which hidden value belongs to which.
    if (seen.isArray() && wanted.isArray()) {
      throw refusal("an array that holds one can't be edited");
    }
    return wanted;
  }

  private static @Nullable JsonNode parse(byte[] bytes) {
    try {
      JsonNode json = EXACT.readTree(bytes);
      return json.isContainerNode() ? json : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  private static HttpError refusal(String reason) {
    return new HttpError(409, "Parts of this payload are hidden, and " + reason);
  }
}
