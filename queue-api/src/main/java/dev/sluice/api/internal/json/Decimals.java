package dev.sluice.api.internal.json;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;

/** Decides what a number with a fraction becomes where no type is declared for it. */
public final class Decimals {
  /** A double keeps any 15 digits. */
  private static final int ALWAYS_KEPT = 15;

  private Decimals() {}

  /** Whether a {@code double} would print as another number than this one from JSON. */
  public static boolean needsBigDecimal(String number) {
    if (number.length() <= ALWAYS_KEPT && number.indexOf('E') < 0 && number.indexOf('e') < 0) {
      return false;
    }
    try {
      double rounded = Double.parseDouble(number);
      BigDecimal exact = new BigDecimal(number);
      // Java 17 prints some doubles with more digits than later versions and other languages do.
      return Double.isInfinite(rounded)
          || (exact.compareTo(BigDecimal.valueOf(rounded)) != 0
              && exact.compareTo(new BigDecimal(NumberOutput.toString(rounded, true))) != 0);
    } catch (NumberFormatException notADecimal) {
      return false;
    }
  }
}
