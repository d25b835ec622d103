package dev.sluice.core.spi;

import dev.sluice.api.SluiceException;
import dev.sluice.core.internal.link.Errors;

/** Errors that read the same in every style. */
public final class StyleErrors {
  private StyleErrors() {}

  /** The error for a cursor that the list of items did not give. */
  public static IllegalArgumentException badCursor() {
    return new IllegalArgumentException(
        "The cursor is not one that this list gave: start again without it");
  }

  /** The same kind of error, also saying how much of the work was done before it. */
  public static SluiceException partlyDone(SluiceException error, String progress) {
    return Errors.reworded(error, error.getMessage() + " (" + progress + ")");
  }
}
