package dev.sluice.dashboard;

import dev.sluice.api.admin.State;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/** Figures as people read them. */
final class Words {
  private static final List<String> BYTE_UNITS = List.of("KiB", "MiB", "GiB", "TiB");

  private Words() {}

  static String number(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Such as "1 item" or "3,400 items". */
  static String count(long value, String noun) {
    return number(value) + " " + noun + (value == 1 ? "" : "s");
  }

  static String rate(double perSecond) {
    if (perSecond > 0 && perSecond < 0.05) {
      return "<0.1";
    }
    return perSecond >= 9.95 || perSecond == 0
        ? number(Math.round(perSecond))
        : String.format(Locale.ROOT, "%.1f", perSecond);
  }

  /** Rounded down to one unit, such as "4 minutes". */
  static String span(Duration time) {
    long seconds = Math.max(0, time.toSeconds());
    if (seconds < 120) {
      return count(seconds, "second");
    }
    if (seconds < 7200) {
      return count(seconds / 60, "minute");
    }
    return seconds < 172_800 ? count(seconds / 3600, "hour") : count(seconds / 86_400, "day");
  }

  /** The same for a table, such as "4 min". */
  static String shortSpan(Duration time) {
    return span(time).replaceFirst("(?<= )(s|min|h|d)[a-z]*", "$1");
  }

  /** Such as "4 min ago" or "in 3 s". */
  static String relative(Instant time, Instant now) {
    Duration since = Duration.between(time, now);
    if (since.abs().toSeconds() == 0) {
      return "now";
    }
    return since.isNegative() ? "in " + shortSpan(since.abs()) : shortSpan(since) + " ago";
  }

  static String bytes(long size) {
    if (size < 1024) {
      return size + " B";
    }
    int unit = Math.min((63 - Long.numberOfLeadingZeros(size)) / 10, BYTE_UNITS.size());
    return String.format(
            Locale.ROOT, "%.1f %s", size / Math.pow(1024, unit), BYTE_UNITS.get(unit - 1))
        .replace(".0 ", " ");
  }

  static String state(State state) {
    return state.label().replace('-', ' ');
  }

  static String capital(String text) {
    return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  static String cut(String text, int characters) {
    return text.codePointCount(0, text.length()) <= characters
        ? text
        : text.substring(0, text.offsetByCodePoints(0, characters)) + "…";
  }
}
