package dev.sluice.api.internal.cron;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A cron expression. Five fields are read as crontab(5) reads them, and six as Spring does.
 *
 * <p>Where the clocks change, an expression that names its hours ticks once for each time on the
 * wall clock: the first time round in autumn, and at the moment of the jump in spring. One whose
 * hour starts with {@code *} follows real time.
 */
public final class Cron {
  private static final Map<String, String> NICKNAMES =
      Map.ofEntries(
          Map.entry("@HOURLY", "0 * * * *"),
          Map.entry("@DAILY", "0 0 * * *"),
          Map.entry("@MIDNIGHT", "0 0 * * *"),
          Map.entry("@WEEKLY", "0 0 * * 0"),
          Map.entry("@MONTHLY", "0 0 1 * *"),
          Map.entry("@YEARLY", "0 0 1 1 *"),
          Map.entry("@ANNUALLY", "0 0 1 1 *"));

  /** The rarest date, 29 February on a given weekday, comes at least every 40 years. */
  private static final int YEARS_TO_SEARCH = 41;

  final String expression;
  final boolean sixFields;
  final Field seconds;
  final Field minutes;
  final Field hours;
  final Field days;
  final Field months;
  final Field weekdays;

  private Cron(String expression) {
    String upper = expression.toUpperCase(Locale.ROOT);
    List<String> fields = List.of(NICKNAMES.getOrDefault(upper, upper).split("\\s+", -1));
    if (fields.size() != 5 && fields.size() != 6) {
      throw new IllegalArgumentException(
          "it needs 5 fields (minute hour day month weekday), or 6 with the second first");
    }
    this.expression = expression;
    this.sixFields = fields.size() == 6;
    int minute = sixFields ? 1 : 0;
    this.seconds = FieldParser.parse(Unit.SECOND, sixFields ? fields.get(0) : "0", sixFields);
    this.minutes = FieldParser.parse(Unit.MINUTE, fields.get(minute), sixFields);
    this.hours = FieldParser.parse(Unit.HOUR, fields.get(minute + 1), sixFields);
    this.days = FieldParser.parse(Unit.DAY, fields.get(minute + 2), sixFields);
    this.months = FieldParser.parse(Unit.MONTH, fields.get(minute + 3), sixFields);
    this.weekdays = FieldParser.parse(Unit.WEEKDAY, fields.get(minute + 4), sixFields);
  }

  /** Reads an expression. One that is bad or never ticks is an {@link IllegalArgumentException}. */
  public static Cron parse(String expression) {
    Cron cron;
    try {
      cron = new Cron(expression);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Bad cron expression \"" + expression + "\": " + e.getMessage(), e);
    }
    cron.firstDateFrom(LocalDate.EPOCH);
    return cron;
  }

  /** The expression in English. */
  public String describe() {
    return new CronWords(this).sentence();
  }

  /** The first tick after a time. */
  public Instant after(Instant time, ZoneId zone) {
    Instant second = time.truncatedTo(ChronoUnit.SECONDS);
    return hours.startsWithStar() ? inRealTime(second, zone) : onWallClock(second, zone);
  }

  /** Whether a date needs only its day or its weekday to match, which is crontab's rule. */
  boolean eitherDayIsEnough() {
    return !sixFields && !days.startsWithStar() && !weekdays.startsWithStar();
  }

  private Instant inRealTime(Instant time, ZoneId zone) {
    Instant from = time.plusSeconds(1);
    while (true) {
      ZoneOffset offset = zone.getRules().getOffset(from);
      Instant tick = firstFrom(LocalDateTime.ofInstant(from, offset)).toInstant(offset);
      ZoneOffsetTransition change = zone.getRules().nextTransition(from);
      if (change == null || tick.isBefore(change.getInstant())) {
        return tick;
      }
      from = change.getInstant();
    }
  }

  private Instant onWallClock(Instant time, ZoneId zone) {
    LocalDateTime local = LocalDateTime.ofInstant(time, zone);
    while (true) {
      local = firstFrom(local.plusSeconds(1));
      ZoneOffsetTransition change = zone.getRules().getTransition(local);
      Instant tick =
          change != null && change.isGap() ? change.getInstant() : local.atZone(zone).toInstant();
      if (tick.isAfter(time)) {
        return tick;
      }
    }
  }

  private LocalDateTime firstFrom(LocalDateTime start) {
    LocalDate date = start.toLocalDate();
    LocalTime sameDay = matches(date) ? firstTimeFrom(start.toLocalTime()) : null;
    return sameDay != null
        ? date.atTime(sameDay)
        : firstDateFrom(date.plusDays(1))
            .atTime(hours.values().first(), minutes.values().first(), seconds.values().first());
  }

  private @Nullable LocalTime firstTimeFrom(LocalTime start) {
    for (int hour : hours.values().tailSet(start.getHour())) {
      boolean sameHour = hour == start.getHour();
      for (int minute : minutes.values().tailSet(sameHour ? start.getMinute() : 0)) {
        boolean sameMinute = sameHour && minute == start.getMinute();
        Integer second = seconds.values().ceiling(sameMinute ? start.getSecond() : 0);
        if (second != null) {
          return LocalTime.of(hour, minute, second);
        }
      }
    }
    return null;
  }

  private LocalDate firstDateFrom(LocalDate start) {
    LocalDate end = start.plusYears(YEARS_TO_SEARCH);
    for (LocalDate date = start; date.isBefore(end); date = date.plusDays(1)) {
      if (matches(date)) {
        return date;
      }
    }
    throw new IllegalArgumentException(
        "The cron expression \"" + expression + "\" can never fire, since no date matches it");
  }

  private boolean matches(LocalDate date) {
    return months.values().contains(date.getMonthValue())
        && (eitherDayIsEnough()
            ? days.matches(date) || weekdays.matches(date)
            : days.matches(date) && weekdays.matches(date));
  }
}
