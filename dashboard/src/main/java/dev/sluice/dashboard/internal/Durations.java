package dev.sluice.dashboard;

import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Exact durations as people type them, such as {@code 90s}. */
final class Durations {
  private static final Pattern FORM = Pattern.compile("(\\d{1,12}) ?([a-z]+)");
  private static final List<Unit> UNITS =
      List.of(
          new Unit("d", 86_400_000),
          new Unit("h", 3_600_000),
          new Unit("m", 60_000),
          new Unit("s", 1000),
          new Unit("ms", 1));

  private record Unit(String suffix, long millis) {}

  private Durations() {}

  static Duration parse(String field, String text) {
    Matcher parts = FORM.matcher(text.strip());
    return UNITS.stream()
        .filter(unit -> parts.matches() && unit.suffix().equals(parts.group(2)))
        .map(unit -> Duration.ofMillis(unit.millis()).multipliedBy(Long.parseLong(parts.group(1))))
        .findFirst()
        .orElseThrow(
            () ->
                HttpError.badRequest(
                    "\"%s\" must be a duration such as 500ms, 30s, 5m, 2h or 7d, not \"%s\""
                        .formatted(field, text)));
  }

  static String format(Duration duration) {
    long millis = duration.toMillis();
    Unit unit =
        UNITS.stream().filter(each -> millis % each.millis() == 0).findFirst().orElseThrow();
    return millis / unit.millis() + unit.suffix();
  }
}
