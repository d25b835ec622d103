package dev.sluice.core.internal;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Lets something happen at most once in each interval, such as a warning that would flood a log.
 */
public final class Throttle {
  private final long intervalNanos;
  private final AtomicLong lastAllowed;

  /** Starts open, so that the first try is allowed. */
  public Throttle(Duration interval) {
    this.intervalNanos = interval.toNanos();
    this.lastAllowed = new AtomicLong(System.nanoTime() - intervalNanos);
  }

  /** Whether the caller may go ahead now. If so, nobody else may until the interval has passed. */
  public boolean allows() {
    long now = System.nanoTime();
    long last = lastAllowed.get();
    return now - last >= intervalNanos && lastAllowed.compareAndSet(last, now);
  }
}
