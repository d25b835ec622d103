package dev.sluice.dashboard.internal;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Exact durations as people type them, such as {@code 90s}. */
public final class Durations {
  private static final Pattern DURATION_PART = Pattern.compile("(\\d+(?:\\.\\d+)?) *([a-z]+) *");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms|millis(econds?)?", ChronoUnit.MILLIS,
          "s|secs?|seconds?", ChronoUnit.SECONDS,
          "m|mins?|minutes?", ChronoUnit.MINUTES,
          "h|hrs?|hours?", ChronoUnit.HOURS,
          "d|days?", ChronoUnit.DAYS);

  private Durations() {}

  /** Reads one in any letter case, or throws {@link IllegalArgumentException}. */
  public static Duration parse(String text) {
    String rest = text.strip().toLowerCase(Locale.ROOT);
    try {
      if (rest.startsWith("p")) {
        return Duration.parse(rest);
      }
      Duration sum = Duration.ZERO;
      Matcher part = DURATION_PART.matcher(rest);
      int end = 0;
      while (part.region(end, rest.length()).lookingAt()) {
        BigDecimal millis = BigDecimal.valueOf(unit(part.group(2), text).getDuration().toMillis());
        sum =
            sum.plusMillis(
                new BigDecimal(part.group(1))
                    .multiply(millis)
                    .setScale(0, RoundingMode.CEILING)
                    .longValueExact());
        end = part.end();
      }
      if (rest.equals("0") || (end > 0 && end == rest.length())) {
        return sum;
      }
      throw notADuration(text);
    } catch (DateTimeParseException | ArithmeticException e) {
      throw notADuration(text);
    }
  }

  /** Such as "1m30s", as {@link #parse} reads it. */
  public static String format(Duration time) {
    String text =
        part(time.toDays(), "d")
            + part(time.toHoursPart(), "h")
            + part(time.toMinutesPart(), "m")
            + part(time.toSecondsPart(), "s")
            + part(time.toMillisPart(), "ms");
    return text.isEmpty() ? "0s" : text;
  }

  private static String part(long count, String unit) {
    return count == 0 ? "" : count + unit;
  }

  private static ChronoUnit unit(String word, String text) {
    return UNITS.entrySet().stream()
        .filter(unit -> word.matches(unit.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElseThrow(() -> notADuration(text));
  }

  private static IllegalArgumentException notADuration(String text) {
    return new IllegalArgumentException(
        "\"" + text + "\" is not a duration: write it like 500ms, 90s, 1m30s, 2h, 7d or PT90S");
  }
}
