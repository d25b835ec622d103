package dev.sluice.api.internal;

import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Looks for one text, in any letter case. */
public final class TextSearch {
  private static final Pattern JSON_ESCAPE =
      Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|([\"/\\\\]))");

  private final Predicate<String> holds;

  /** Takes the text to look for. */
  public TextSearch(String text) {
    this.holds =
        Pattern.compile(text, Pattern.LITERAL | Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE)
            .asPredicate();
  }

  /** Whether this holds it. */
  public boolean isIn(String text) {
    return holds.test(text);
  }

  /** Whether this holds it, as it is or with JSON's escapes. */
  public boolean isInAnySpelling(String text) {
    return isIn(text)
        || (text.indexOf('\\') >= 0
            && isIn(JSON_ESCAPE.matcher(text).replaceAll(TextSearch::unescape)));
  }

  private static String unescape(MatchResult escape) {
    String code = escape.group(1);
    return Matcher.quoteReplacement(
        code == null ? escape.group(2) : String.valueOf((char) Integer.parseInt(code, 16)));
  }
}
