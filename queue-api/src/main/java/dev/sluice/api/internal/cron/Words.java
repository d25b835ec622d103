package dev.sluice.api.internal.cron;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Small pieces of English. */
public final class Words {
  private Words() {}

  /** Such as "Every hour" or "Every 1 hour and 30 minutes". */
  public static String every(Duration interval) {
    long[] amounts = {
      interval.toDays(),
      interval.toHoursPart(),
      interval.toMinutesPart(),
      interval.toSecondsPart(),
      interval.toMillisPart()
    };
    List<String> units = List.of("day", "hour", "minute", "second", "millisecond");
    List<String> parts = new ArrayList<>();
    for (int i = 0; i < amounts.length; i++) {
      if (amounts[i] > 0) {
        parts.add(count(amounts[i], units.get(i)));
      }
    }
    String all = list(parts, "and");
    return "Every " + (parts.size() == 1 && all.startsWith("1 ") ? all.substring(2) : all);
  }

  static String count(long amount, String unit) {
    return amount + " " + unit + (amount == 1 ? "" : "s");
  }

  static String ordinal(int number) {
    int digit = number / 10 == 1 ? 0 : number % 10;
    return number + (digit == 1 ? "st" : digit == 2 ? "nd" : digit == 3 ? "rd" : "th");
  }

  /** The name of a month or a weekday. */
  static String name(Enum<?> constant) {
    return constant.name().charAt(0) + constant.name().substring(1).toLowerCase(Locale.ROOT);
  }

  /** Such as "a, b and c". */
  static String list(List<String> items, String conjunction) {
    int last = items.size() - 1;
    return last < 1
        ? String.join("", items)
        : String.join(", ", items.subList(0, last)) + " " + conjunction + " " + items.get(last);
  }
}
