package dev.sluice.api.internal.cron;

import static java.time.DayOfWeek.SATURDAY;
import static java.time.DayOfWeek.SUNDAY;

import java.time.DayOfWeek;
import java.time.LocalDate;

/** A day that is written with {@code L}, {@code W} or {@code #}, and moves from month to month. */
sealed interface SpecialDay {
  boolean matches(LocalDate date);

  /** Such as "the last Friday", to be followed by "of the month". */
  String words();

  /** {@code L} or {@code L-3}. */
  record BeforeEnd(int days) implements SpecialDay {
    @Override
    public boolean matches(LocalDate date) {
      return date.getDayOfMonth() == date.lengthOfMonth() - days;
    }

    @Override
    public String words() {
      return (days == 0 ? "" : Words.count(days, "day") + " before ") + "the last day";
    }
  }

  /** {@code 15W}. */
  record NearestWorkday(int day) implements SpecialDay {
    @Override
    public boolean matches(LocalDate date) {
      return day <= date.lengthOfMonth() && date.equals(nearestWorkday(date.withDayOfMonth(day)));
    }

    @Override
    public String words() {
      return "the weekday nearest the " + Words.ordinal(day);
    }
  }

  /** {@code LW}. */
  record LastWorkday() implements SpecialDay {
    @Override
    public boolean matches(LocalDate date) {
      return date.equals(nearestWorkday(date.withDayOfMonth(date.lengthOfMonth())));
    }

    @Override
    public String words() {
      return "the last weekday";
    }
  }

  /** {@code FRIL}. */
  record Last(DayOfWeek weekday) implements SpecialDay {
    @Override
    public boolean matches(LocalDate date) {
      return date.getDayOfWeek() == weekday && date.getDayOfMonth() + 7 > date.lengthOfMonth();
    }

    @Override
    public String words() {
      return "the last " + Words.name(weekday);
    }
  }

  /** {@code FRI#2}. */
  record Nth(DayOfWeek weekday, int position) implements SpecialDay {
    @Override
    public boolean matches(LocalDate date) {
      return date.getDayOfWeek() == weekday && (date.getDayOfMonth() + 6) / 7 == position;
    }

    @Override
    public String words() {
      return "the " + Words.ordinal(position) + " " + Words.name(weekday);
    }
  }

  /** The nearest day from Monday to Friday in the same month. */
  private static LocalDate nearestWorkday(LocalDate date) {
    if (date.getDayOfWeek() == SATURDAY) {
      return date.plusDays(date.getDayOfMonth() == 1 ? 2 : -1);
    }
    if (date.getDayOfWeek() == SUNDAY) {
      return date.plusDays(date.getDayOfMonth() == date.lengthOfMonth() ? -2 : 1);
    }
    return date;
  }
}
