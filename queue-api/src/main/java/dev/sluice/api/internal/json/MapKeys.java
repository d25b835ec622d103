package dev.sluice.api.internal.json;

import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The keys of maps that Jackson 2 and 3 write in a form from which they can't be read whole. */
public final class MapKeys {
  private static final DateTimeFormatter YEAR_MONTH = DateTimeFormatter.ofPattern("uuuu-MM");

  private MapKeys() {}

  /** Whether to write such keys with {@link #text}. The application's own serializer is kept. */
  public static boolean replaces(Object serializer, Class<?> keyType) {
    return (keyType == ZonedDateTime.class || keyType == YearMonth.class) && isJacksons(serializer);
  }

  /** Whether a serializer or deserializer is one of Jackson's own. */
  public static boolean isJacksons(Object handler) {
    String name = handler.getClass().getName();
    return name.startsWith("com.fasterxml.jackson.") || name.startsWith("tools.jackson.");
  }

  /** The key with its zone, its script, or the sign that a year after 9999 needs. */
  public static String text(Object key) {
    if (key instanceof Locale locale) {
      return locale.getScript().isEmpty() ? locale.toString() : locale.toLanguageTag();
    }
    return key instanceof ZonedDateTime time
        ? DateTimeFormatter.ISO_ZONED_DATE_TIME.format(time)
        : YEAR_MONTH.format((YearMonth) key);
  }
}
