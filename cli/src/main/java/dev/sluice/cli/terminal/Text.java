package dev.sluice.cli.terminal;

import dev.sluice.core.internal.text.JsonEscapes;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Words, numbers and users' text, as the command prints them. */
public final class Text {
  private Text() {}

  /** Shows control characters as escapes, which are JSON's too. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> shown.append("\\n");
        case '\r' -> shown.append("\\r");
        case '\t' -> shown.append("\\t");
        default -> shown.append(JsonEscapes.isControl(c) ? "\\u%04X".formatted((int) c) : c);
      }
    }
    return shown.toString();
  }

  public static String quote(String text) {
    return '"' + text + '"';
  }

  public static String cut(String text, int length) {
    return text.codePointCount(0, text.length()) <= length
        ? text
        : text.substring(0, text.offsetByCodePoints(0, length - 1)) + "…";
  }

  /** Such as "1 item" or "3 dead items". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  public static @Nullable String time(@Nullable Instant time) {
    return time == null ? null : time.truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
