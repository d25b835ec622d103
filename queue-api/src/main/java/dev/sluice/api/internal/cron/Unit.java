package dev.sluice.api.internal.cron;

import java.util.List;
import java.util.Locale;

/** What a field of a cron expression counts. Weekdays run from 1 for Monday to 7 for Sunday. */
enum Unit {
  SECOND(0, 59, ""),
  MINUTE(0, 59, ""),
  HOUR(0, 23, ""),
  DAY(1, 31, ""),
  MONTH(1, 12, "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"),
  WEEKDAY(1, 7, "MON TUE WED THU FRI SAT SUN");

  final int first;
  final int last;
  private final String names;

  Unit(int first, int last, String names) {
    this.first = first;
    this.last = last;
    this.names = names;
  }

  /** How many values there are. */
  int size() {
    return last - first + 1;
  }

  /** The names of the values in order, if they have any. */
  List<String> names() {
    return names.isEmpty() ? List.of() : List.of(names.split(" ", -1));
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
