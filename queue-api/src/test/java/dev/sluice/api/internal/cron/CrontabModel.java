package dev.sluice.api.internal.cron;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.BitSet;
import java.util.List;

/** What crontab(5) says of five fields, written plainly and sharing no code with {@link Cron}. */
final class CrontabModel {
  private final BitSet minutes;
  private final BitSet hours;
  private final BitSet days;
  private final BitSet months;
  private final BitSet weekdays;
  private final boolean bothDaysMustMatch;

  CrontabModel(String expression) {
    String[] fields = expression.split(" ", -1);
    minutes = read(fields[0], 0, 59, List.of());
    hours = read(fields[1], 0, 23, List.of());
    days = read(fields[2], 1, 31, List.of());
    months = read(fields[3], 1, 12, RandomExpressions.MONTHS);
    // A lone 7 before a step is not in crontab(5), and is taken for the Sunday that is 0.
    weekdays = read(fields[4].replaceAll("(^|,)7/", "$10/"), 0, 7, RandomExpressions.WEEKDAYS);
    bothDaysMustMatch = fields[2].startsWith("*") || fields[4].startsWith("*");
  }

  LocalDateTime after(LocalDateTime time) {
    LocalDateTime next = time.withSecond(0).plusMinutes(1);
    while (true) {
      if (!matches(next.toLocalDate())) {
        next = next.toLocalDate().plusDays(1).atStartOfDay();
      } else if (!hours.get(next.getHour())) {
        next = next.withMinute(0).plusHours(1);
      } else if (!minutes.get(next.getMinute())) {
        next = next.plusMinutes(1);
      } else {
        return next;
      }
    }
  }

  private boolean matches(LocalDate date) {
    int number = date.getDayOfWeek().getValue();
    boolean weekday = weekdays.get(number) || weekdays.get(number % 7);
    boolean day = days.get(date.getDayOfMonth());
    return months.get(date.getMonthValue())
        && (bothDaysMustMatch ? day && weekday : day || weekday);
  }

  private static BitSet read(String field, int least, int most, List<String> names) {
    BitSet bits = new BitSet();
    for (String item : field.split(",", -1)) {
      String[] rangeAndStep = item.replace("*", least + "-" + most).split("/", -1);
      String[] ends = rangeAndStep[0].split("-", -1);
      boolean hasStep = rangeAndStep.length > 1;
      int from = number(ends[0], names);
      int to = ends.length > 1 ? number(ends[1], names) : hasStep ? most : from;
      for (int i = from; i <= to; i += hasStep ? Integer.parseInt(rangeAndStep[1]) : 1) {
        bits.set(i);
      }
    }
    return bits;
  }

  private static int number(String text, List<String> names) {
    return names.contains(text) ? names.indexOf(text) : Integer.parseInt(text);
  }
}
