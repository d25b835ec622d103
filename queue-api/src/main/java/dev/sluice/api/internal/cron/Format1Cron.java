package dev.sluice.api.internal.cron;

import static java.util.stream.Collectors.joining;

import dev.sluice.api.internal.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The expression that is stored for the first release's workers. During a deploy they fire the same
 * schedules, and work out the next tick with a parser that refuses or misreads some expressions.
 */
public final class Format1Cron {
  /** The first release quotes the expression in its error, so its log shows these words. */
  private static final String UNREADABLE = "needs a newer Sluice";

  private static final Pattern RANGE = Pattern.compile("(\\w+)-(\\w+)");
  private static final Pattern STEP = Pattern.compile("/\\+?(\\d+)");

  private Format1Cron() {}

  /**
   * An expression that gives the first release the same ticks. If there is none, it is text that
   * the first release refuses, so that it leaves the schedule to newer workers.
   */
  public static String of(String expression) {
    Cron cron = Cron.parse(expression);
    if (hasMisreadSpecialDay(cron.days)) {
      return UNREADABLE;
    }
    // With five fields, the first release lets either day match even if one starts with a star.
    boolean needsSixFields =
        !cron.sixFields
            && !cron.eitherDayIsEnough()
            && !cron.days.text().equals("*")
            && !cron.weekdays.text().equals("*");
    boolean sixFields = cron.sixFields || needsSixFields;
    List<Field> fields =
        List.of(cron.seconds, cron.minutes, cron.hours, cron.days, cron.months, cron.weekdays);
    boolean changed = needsSixFields;
    List<String> texts = new ArrayList<>();
    for (Field field : fields.subList(sixFields ? 0 : 1, fields.size())) {
      boolean keep =
          isReadRightly(field, cron) && !(needsSixFields && field.unit() == Unit.WEEKDAY);
      texts.add(keep ? field.text() : asNumbers(field, cron));
      changed |= !keep;
    }
    String rewritten = String.join(" ", texts);
    return !changed ? expression : rewritten.length() <= Checks.MAX_NAME ? rewritten : UNREADABLE;
  }

  /**
   * The meaning that the first release gave to two forms that are now refused as unclear. A
   * schedule that it stored with one of them keeps its ticks.
   */
  public static String asFirstRead(String stored) {
    return stored
        .replaceFirst("(?i)^((?:\\S+\\s+){3})\\d+L(?=(?:\\s+\\S+){2}$)", "$1L")
        .replaceFirst("(?i)^((?:\\S+\\s+){5})L$", "$1SUN");
  }

  /** The first release ignores L and W in a list, and mistakes days that some months lack. */
  private static boolean hasMisreadSpecialDay(Field days) {
    return days.specialDays().stream()
        .anyMatch(
            special ->
                days.text().contains(",")
                    || (special instanceof SpecialDay.NearestWorkday near && near.day() >= 28)
                    || (special instanceof SpecialDay.BeforeEnd before && before.days() >= 28));
  }

  private static boolean isReadRightly(Field field, Cron cron) {
    String text = field.text();
    if (field.unit() == Unit.DAY && !field.specialDays().isEmpty()) {
      return true;
    }
    if (text.equals("?")) {
      return field.unit() != Unit.WEEKDAY || !cron.days.text().equals("?");
    }
    if (text.contains(",") && text.matches(".*([*/]|[A-Z]L\\b).*")) {
      return false;
    }
    Matcher step = STEP.matcher(text);
    if (step.find()
        && (field.unit() == Unit.WEEKDAY || Integer.parseInt(step.group(1)) > field.unit().last)) {
      return false;
    }
    return RANGE
            .matcher(text)
            .results()
            .allMatch(range -> number(field, range.group(1)) < number(field, range.group(2)))
        && !text.contains("0-SUN");
  }

  private static int number(Field field, String value) {
    int named = field.unit().names().indexOf(value);
    return named >= 0 ? named + 1 : Integer.parseInt(value);
  }

  private static String withoutNames(String item, Unit unit) {
    String text = item;
    for (String name : unit.names()) {
      text = text.replace(name, String.valueOf(unit.names().indexOf(name) + 1));
    }
    return text;
  }

  private static String asNumbers(Field field, Cron cron) {
    // A star would change how the days combine, or how the hours follow a change of the clocks.
    boolean starMatters =
        field.unit() == Unit.HOUR ? !field.startsWithStar() : cron.eitherDayIsEnough();
    if (field.hasEveryValue() && !starMatters) {
      return "*";
    }
    return Stream.concat(
            field.runs().stream()
                .map(run -> run.first() + (run.first() == run.last() ? "" : "-" + run.last())),
            Stream.of(field.text().split(",", -1))
                .filter(item -> field.unit() == Unit.WEEKDAY && item.matches(".*(L|#.*)"))
                .map(item -> withoutNames(item, field.unit())))
        .collect(joining(","));
  }
}
