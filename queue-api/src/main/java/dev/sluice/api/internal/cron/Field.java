package dev.sluice.api.internal.cron;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;

/**
 * One field of a cron expression.
 *
 * @param text as it was written, in upper case
 * @param values the numbers that it names
 */
record Field(Unit unit, String text, NavigableSet<Integer> values, List<SpecialDay> specialDays) {
  /** Consecutive values, both ends included. */
  record Run(int first, int last) {}

  boolean hasEveryValue() {
    return values.size() == unit.size();
  }

  boolean startsWithStar() {
    return text.startsWith("*");
  }

  /** Whether a field of days or weekdays has this date. */
  boolean matches(LocalDate date) {
    return values.contains(unit == Unit.DAY ? date.getDayOfMonth() : date.getDayOfWeek().getValue())
        || specialDays.stream().anyMatch(special -> special.matches(date));
  }

  List<Run> runs() {
    List<Run> runs = new ArrayList<>();
    int first = 0;
    for (int value : values) {
      if (!values.contains(value - 1)) {
        first = value;
      }
      if (!values.contains(value + 1)) {
        runs.add(new Run(first, value));
      }
    }
    return runs;
  }

  /** The distance between the values, or 0 if it varies or there is only one. */
  int step() {
    if (values.size() < 2) {
      return 0;
    }
    int step = (values.last() - values.first()) / (values.size() - 1);
    int expected = values.first();
    for (int value : values) {
      if (value != expected) {
        return 0;
      }
      expected += step;
    }
    return step;
  }
}
