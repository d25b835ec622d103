package dev.sluice.core.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A monotonic clock that starts near zero, so that its times can be compared plainly. */
public final class Nanos {
  /** A time that never comes. */
  public static final long NEVER = Long.MAX_VALUE;

  private static final long ORIGIN = System.nanoTime();

  private Nanos() {}

  /** The present time. */
  public static long now() {
    return System.nanoTime() - ORIGIN;
  }

  /** A duration in nanoseconds, or {@link #NEVER} if it has too many. */
  public static long of(Duration duration) {
    return TimeUnit.NANOSECONDS.convert(duration);
  }

  /** The time that lies a duration after another, or {@link #NEVER} if that is out of range. */
  public static long plus(long time, Duration duration) {
    return time + Math.min(of(duration), NEVER - time);
  }

  /** The time that lies a duration from now. */
  public static long after(Duration duration) {
    return plus(now(), duration);
  }
}
