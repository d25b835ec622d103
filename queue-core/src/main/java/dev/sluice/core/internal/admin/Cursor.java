package dev.sluice.core.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.StyleErrors;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in a list of items, as URL-safe text.
 *
 * @param page the style's own cursor, or null for its first page
 * @param passed how many items of that page have been looked at
 * @param lastId the hash of the last of those's id, to find the place again if the page has shifted
 */
record Cursor(@Nullable String page, int passed, int lastId) {
  private static final Pattern FORM =
      Pattern.compile("([a-z-]+) (\\d{1,4}) (-?\\d{1,10})(?: (.*))?", Pattern.DOTALL);

  static Cursor parse(@Nullable String text, State state) {
    if (text == null || text.isEmpty()) {
      return new Cursor(null, 0, 0);
    }
    try {
      Matcher parts = FORM.matcher(new String(Base64.getUrlDecoder().decode(text), UTF_8));
      if (parts.matches()
          && parts.group(1).equals(state.label())
          && number(parts.group(2)) <= 2 * Exchange.MAX_ITEMS) {
        return new Cursor(parts.group(4), number(parts.group(2)), Integer.parseInt(parts.group(3)));
      }
    } catch (IllegalArgumentException e) {
      throw StyleErrors.badCursor();
    }
    throw StyleErrors.badCursor();
  }

  static int number(String digits) {
    if (!digits.matches("\\d{1,9}")) {
      throw StyleErrors.badCursor();
    }
    return Integer.parseInt(digits);
  }

  String format(State state) {
    String text = state.label() + " " + passed + " " + lastId + (page == null ? "" : " " + page);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8));
  }

  /** Where to go on in the page as it is now. Items only move up, as those before them leave. */
  int firstUnseen(List<Item> items) {
    int index = Math.min(passed, items.size());
    while (index > 0 && items.get(index - 1).id().hashCode() != lastId) {
      index--;
    }
    return index;
  }
}
