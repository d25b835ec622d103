package dev.sluice.core.internal.link;

import java.util.Map;

/**
 * What a server says about itself.
 *
 * @param redisVersion the version that its scripts see
 * @param fields those of {@code INFO}; none if that is refused
 */
public record ServerReport(String redisVersion, Map<String, String> fields) {
  /** Its product and version. */
  public String version() {
    String valkey = fields.get("valkey_version");
    return valkey != null ? "Valkey " + valkey : "Redis " + redisVersion;
  }

  /** A field's text, which is empty if there is no such field. */
  public String text(String field) {
    return fields.getOrDefault(field, "");
  }

  /** A field's number, or 0 if a hosted service leaves it out or gives something else. */
  public long number(String field) {
    String text = text(field);
    return text.matches("\\d{1,18}") ? Long.parseLong(text) : 0;
  }
}
