package dev.sluice.api.status;

import static java.util.Objects.requireNonNull;

/**
 * How far a handler has come.
 *
 * @param percent from 0 to 100
 * @param message what it is doing; may be empty
 */
public record Progress(double percent, String message) {
  /** Checks the range. */
  public Progress {
    requireNonNull(message, "message");
    if (!(percent >= 0 && percent <= 100)) {
      throw new IllegalArgumentException("Progress must be from 0 to 100 percent, not " + percent);
    }
  }
}
