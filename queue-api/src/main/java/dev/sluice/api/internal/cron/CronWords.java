package dev.sluice.api.internal.cron;

import java.time.DayOfWeek;
import java.time.LocalTime;
import java.time.Month;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Puts a cron expression in words, from the values that it matches and not from its text. */
final class CronWords {
  private static final int MOST_LISTED = 6;

  private final Cron cron;

  CronWords(Cron cron) {
    this.cron = cron;
  }

  String sentence() {
    List<String> times = clockTimes();
    String time = times.isEmpty() ? repeatingTime() : "At " + Words.list(times, "and");
    String days = days();
    String months =
        cron.months.hasEveryValue()
            ? ""
            : ", in " + Words.list(items(cron.months, month -> Words.name(Month.of(month))), "and");
    return time + (days.isEmpty() && !times.isEmpty() ? " every day" : days) + months;
  }

  /** The times of day, if there are few enough to list. */
  private List<String> clockTimes() {
    List<String> times = new ArrayList<>();
    if (cron.hours.values().size() * cron.minutes.values().size() * cron.seconds.values().size()
        <= MOST_LISTED) {
      for (int hour : cron.hours.values()) {
        for (int minute : cron.minutes.values()) {
          cron.seconds.values().forEach(s -> times.add(LocalTime.of(hour, minute, s).toString()));
        }
      }
    }
    return times;
  }

  private String repeatingTime() {
    boolean onTheMinute = cron.seconds.values().last() == 0;
    if (onTheMinute && isEven(cron.minutes)) {
      return every(cron.minutes) + duringHours();
    }
    if (isEven(cron.seconds) && cron.minutes.hasEveryValue()) {
      return every(cron.seconds) + duringHours();
    }
    if (onTheMinute && cron.minutes.values().last() == 0 && isEven(cron.hours)) {
      return every(cron.hours) + ", on the hour";
    }
    String seconds = isEven(cron.seconds) ? every(cron.seconds) : "At " + numbers(cron.seconds);
    return (onTheMinute ? "At " : seconds + " of ")
        + numbers(cron.minutes)
        + (cron.minutes.hasEveryValue() ? duringHours() : " of " + numbers(cron.hours));
  }

  private String duringHours() {
    if (cron.hours.hasEveryValue()) {
      return "";
    }
    if (cron.hours.runs().size() > 1) {
      return " in " + numbers(cron.hours);
    }
    return " from %s to %s"
        .formatted(
            LocalTime.of(
                cron.hours.values().first(),
                cron.minutes.values().first(),
                cron.seconds.values().first()),
            LocalTime.of(
                cron.hours.values().last(),
                cron.minutes.values().last(),
                cron.seconds.values().last()));
  }

  private String days() {
    boolean anyDay = cron.days.hasEveryValue();
    boolean anyWeekday = cron.weekdays.hasEveryValue();
    if (cron.eitherDayIsEnough() ? anyDay || anyWeekday : anyDay && anyWeekday) {
      return "";
    }
    if (anyDay) {
      return " on " + weekdays("and");
    }
    List<String> days = items(cron.days, day -> "the " + Words.ordinal(day));
    String onDays = " on " + Words.list(days, "and") + " of the month";
    if (anyWeekday) {
      return onDays;
    }
    return cron.eitherDayIsEnough()
        ? onDays + ", and also on every " + weekdays("and")
        : onDays + ", but only if that is " + weekdays("or");
  }

  private String weekdays(String conjunction) {
    return Words.list(items(cron.weekdays, day -> Words.name(DayOfWeek.of(day))), conjunction)
        + (cron.weekdays.specialDays().isEmpty() ? "" : " of the month");
  }

  /** Whether the ticks start at 0 and are equally far apart, also from the last to the first. */
  private static boolean isEven(Field field) {
    return field.values().first() == 0
        && field.step() * field.values().size() == field.unit().size();
  }

  private static String every(Field field) {
    String unit = field.unit().word();
    return "Every " + (field.step() == 1 ? unit : Words.count(field.step(), unit));
  }

  private static String numbers(Field field) {
    String unit = field.unit().word();
    return field.hasEveryValue()
        ? "every " + unit
        : unit
            + (field.values().size() == 1 ? " " : "s ")
            + Words.list(items(field, Integer::toString), "and");
  }

  private static List<String> items(Field field, IntFunction<String> name) {
    List<String> items = new ArrayList<>();
    if (field.step() > 1 && field.values().size() > MOST_LISTED) {
      int first = field.values().first();
      items.add(
          "%s, %s, %s and so on to %s"
              .formatted(
                  name.apply(first),
                  name.apply(first + field.step()),
                  name.apply(first + 2 * field.step()),
                  name.apply(field.values().last())));
    } else {
      for (Field.Run run : field.runs()) {
        if (run.last() - run.first() >= 2) {
          items.add(name.apply(run.first()) + " to " + name.apply(run.last()));
        } else {
          field
              .values()
              .subSet(run.first(), run.last() + 1)
              .forEach(value -> items.add(name.apply(value)));
        }
      }
    }
    field.specialDays().forEach(special -> items.add(special.words()));
    return items;
  }
}
