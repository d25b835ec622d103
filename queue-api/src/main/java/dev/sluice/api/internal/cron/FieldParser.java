package dev.sluice.api.internal.cron;

import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one field: a list of values, ranges, steps and special days. */
final class FieldParser {
  private static final Pattern NUMBER = Pattern.compile("\\+?\\d{1,9}");
  private static final Pattern RANGE =
      Pattern.compile("(?:\\*|(?=/)|(?<from>[^-/]+)(?:-(?<to>[^-/]+))?)(?:/(?<step>[^/]+))?");
  private static final Pattern SPECIAL_DAY =
      Pattern.compile("LW|L(?:-(?<before>.+))?|(?<near>\\d+)W");
  private static final Pattern SPECIAL_WEEKDAY =
      Pattern.compile("(?<weekday>[^#]+)(?:L|#(?<position>.+))");

  private final Unit unit;
  private final boolean sixFields;
  private final NavigableSet<Integer> values = new TreeSet<>();
  private final Set<SpecialDay> specialDays = new LinkedHashSet<>();

  private FieldParser(Unit unit, boolean sixFields) {
    this.unit = unit;
    this.sixFields = sixFields;
  }

  /** Reads upper-case text, or throws {@link IllegalArgumentException} with the reason. */
  static Field parse(Unit unit, String text, boolean sixFields) {
    FieldParser parser = new FieldParser(unit, sixFields);
    if (text.equals("?") && (unit == Unit.DAY || unit == Unit.WEEKDAY)) {
      parser.requireSixFields(text);
      parser.addRange("*");
    } else {
      for (String item : text.split(",", -1)) {
        parser.add(item);
      }
    }
    return new Field(unit, text, parser.values, new ArrayList<>(parser.specialDays));
  }

  private void add(String item) {
    SpecialDay special =
        switch (unit) {
          case DAY -> specialDay(item);
          case WEEKDAY -> specialWeekday(item);
          default -> null;
        };
    if (special == null) {
      addRange(item);
    } else {
      requireSixFields(item);
      specialDays.add(special);
    }
  }

  private @Nullable SpecialDay specialDay(String item) {
    Matcher match = SPECIAL_DAY.matcher(item);
    if (!match.matches()) {
      return null;
    }
    if (item.equals("LW")) {
      return new SpecialDay.LastWorkday();
    }
    if (match.group("near") != null) {
      return new SpecialDay.NearestWorkday(value(match.group("near")));
    }
    String before = match.group("before");
    return new SpecialDay.BeforeEnd(
        before == null ? 0 : number("the number after L-", before, 1, 30));
  }

  private @Nullable SpecialDay specialWeekday(String item) {
    Matcher match = SPECIAL_WEEKDAY.matcher(item);
    if (!match.matches()) {
      return null;
    }
    DayOfWeek weekday = DayOfWeek.of(wrap(value(match.group("weekday"))));
    String position = match.group("position");
    return position == null
        ? new SpecialDay.Last(weekday)
        : new SpecialDay.Nth(weekday, number("the number after #", position, 1, 5));
  }

  private void addRange(String item) {
    Matcher range = RANGE.matcher(item);
    if (!range.matches()) {
      throw new IllegalArgumentException(
          "the %s \"%s\" is not a value, a range such as 1-5, or a step such as */2"
              .formatted(unit.word(), item));
    }
    String from = range.group("from");
    String to = range.group("to");
    boolean hasStep = range.group("step") != null;
    int step = hasStep ? step(range.group("step")) : 1;
    int first = from == null ? firstOfStar() : value(from);
    int last = to != null ? value(to) : from == null || hasStep ? unit.last : first;
    if (unit == Unit.WEEKDAY) {
      // Sunday is both 0 and 7, and is 0 where it starts a range.
      boolean startsRange = to != null ? last != 7 : hasStep && !sixFields;
      first = first == 7 && startsRange ? 0 : first;
    }
    if (last < first) {
      last += unit.size();
    }
    for (int value = first; value <= last; value += step) {
      values.add(wrap(value));
    }
  }

  /** A week starts on Sunday in crontab, and on Monday in Spring. */
  private int firstOfStar() {
    return unit == Unit.WEEKDAY && !sixFields ? 0 : unit.first;
  }

  private int wrap(int value) {
    return Math.floorMod(value - unit.first, unit.size()) + unit.first;
  }

  private int step(String text) {
    if (NUMBER.matcher(text).matches() && Integer.parseInt(text) > unit.size()) {
      throw new IllegalArgumentException(
          "a step starts again after %d %ss, so it can't be %s. Use a fixed interval"
              .formatted(unit.size(), unit.word(), text));
    }
    return number("the " + unit.word() + "'s step", text, 1, unit.size());
  }

  private int value(String text) {
    List<String> names = unit.names();
    if (names.contains(text)) {
      return text.equals("SUN") && !sixFields ? 0 : names.indexOf(text) + 1;
    }
    if (!names.isEmpty() && !NUMBER.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "the %s must be a number or one of %s, not \"%s\""
              .formatted(unit.word(), String.join(", ", names), text));
    }
    return number("the " + unit.word(), text, unit == Unit.WEEKDAY ? 0 : unit.first, unit.last);
  }

  private static int number(String what, String text, int least, int most) {
    if (!NUMBER.matcher(text).matches()) {
      throw new IllegalArgumentException("%s must be a number, not \"%s\"".formatted(what, text));
    }
    int number = Integer.parseInt(text);
    if (number < least || number > most) {
      throw new IllegalArgumentException(
          "%s must be from %d to %d, not %d".formatted(what, least, most, number));
    }
    return number;
  }

  private void requireSixFields(String item) {
    if (!sixFields) {
      throw new IllegalArgumentException(
          "\"" + item + "\" needs six fields, so put the second first");
    }
  }
}
