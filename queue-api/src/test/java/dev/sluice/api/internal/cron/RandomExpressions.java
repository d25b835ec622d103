package dev.sluice.api.internal.cron;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Expressions with names, lists, ranges, steps and special days, the same for the same seed. */
final class RandomExpressions {
  static final List<String> MONTHS =
      List.of("- JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ", -1));
  static final List<String> WEEKDAYS = List.of("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT");

  private final Random random;
  private final boolean unusual;

  /**
   * Unusual expressions have what the models can't judge: ranges that wrap around, and special days
   * at the very end of a month.
   */
  RandomExpressions(long seed, boolean unusual) {
    this.random = new Random(seed);
    this.unusual = unusual;
  }

  static List<Instant> ticks(UnaryOperator<Instant> next, Instant from, int count) {
    return Stream.iterate(from, next).skip(1).limit(count).toList();
  }

  /** An expression that can fire. */
  String next(boolean sixFields) {
    while (true) {
      List<String> fields = new ArrayList<>();
      for (Unit unit : Unit.values()) {
        if (sixFields || unit != Unit.SECOND) {
          fields.add(field(unit, sixFields));
        }
      }
      String expression = String.join(" ", fields);
      try {
        Cron.parse(expression);
        return expression;
      } catch (IllegalArgumentException e) {
        if (!String.valueOf(e.getMessage()).contains("never fire")) {
          throw e;
        }
      }
    }
  }

  private String field(Unit unit, boolean sixFields) {
    boolean isTime = unit.compareTo(Unit.DAY) < 0;
    if (isTime && random.nextInt(3) > 0) {
      return value(unit, random.nextInt(4));
    }
    if (random.nextInt(5) < 2) {
      return sixFields && !isTime && unit != Unit.MONTH && random.nextBoolean() ? "?" : "*";
    }
    return item(unit, sixFields) + (random.nextInt(3) == 0 ? "," + item(unit, sixFields) : "");
  }

  private String item(Unit unit, boolean sixFields) {
    int least = unit == Unit.WEEKDAY ? 0 : unit.first;
    int from = random.nextInt(least, unit.last + 1);
    int to = random.nextInt(unusual ? least : from, unit.last + 1);
    if (sixFields && unit == Unit.DAY && random.nextInt(3) == 0) {
      int day = random.nextInt(1, unusual ? 31 : 28);
      return List.of("L", "LW", "L-" + day, day + "W").get(random.nextInt(4));
    }
    if (sixFields && unit == Unit.WEEKDAY && random.nextInt(3) == 0) {
      return value(unit, from) + (random.nextBoolean() ? "L" : "#" + random.nextInt(1, 6));
    }
    String range = value(unit, from) + "-" + value(unit, to);
    String step = "/" + random.nextInt(1, unit.size() + 1);
    return switch (random.nextInt(6)) {
      case 0 -> "*" + step;
      case 1 -> range;
      case 2 -> range + step;
      case 3 -> value(unit, from) + step;
      default -> value(unit, from);
    };
  }

  private String value(Unit unit, int value) {
    List<String> names = unit == Unit.MONTH ? MONTHS : unit == Unit.WEEKDAY ? WEEKDAYS : List.of();
    return value < names.size() && random.nextBoolean() ? names.get(value) : String.valueOf(value);
  }
}
