package dev.sluice.api.status;

import dev.sluice.api.internal.Checks;
import java.time.Duration;

/**
 * Which finished jobs a queue keeps, and how many. The oldest go first once any bound is passed.
 *
 * <p>A job with a result, one that is awaited and one that was cancelled are kept even while
 * history is off. The same bounds hold for them.
 *
 * @param isOn whether every finished job is kept
 * @param maxAge for how long after its end. Default: 1 hour
 * @param maxJobs how many. Default: 1,000,000
 * @param maxBytes how much of Redis's memory they may take. Default: 64 MiB
 */
public record History(boolean isOn, Duration maxAge, long maxJobs, long maxBytes) {
  private static final History OFF = new History(false, Duration.ofHours(1), 1_000_000, 64L << 20);

  /** Checks the bounds. */
  public History {
    Checks.positive("The age of finished jobs", maxAge);
    Checks.atLeast("The number of finished jobs", 1, maxJobs);
    Checks.atLeast("The bytes of finished jobs", 64 * 1024, maxBytes);
  }

  /** What a new queue has: history is off, and the bounds are the defaults. */
  public static History off() {
    return OFF;
  }

  /** Keeps every finished job for this long, within the default number and bytes. */
  public static History keepFor(Duration maxAge) {
    return OFF.withOn(true).withMaxAge(maxAge);
  }

  /** Turns history on or off, with the same bounds. */
  public History withOn(boolean isOn) {
    return new History(isOn, maxAge, maxJobs, maxBytes);
  }

  /** A copy with this {@link #maxAge}. */
  public History withMaxAge(Duration maxAge) {
    return new History(isOn, maxAge, maxJobs, maxBytes);
  }

  /** A copy with this {@link #maxJobs}. */
  public History withMaxJobs(long maxJobs) {
    return new History(isOn, maxAge, maxJobs, maxBytes);
  }

  /** A copy with this {@link #maxBytes}, of at least 64 KiB. A larger job is not kept at all. */
  public History withMaxBytes(long maxBytes) {
    return new History(isOn, maxAge, maxJobs, maxBytes);
  }
}
