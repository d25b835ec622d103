package dev.sluice.core.internal.scheduler;

import dev.sluice.api.Rate;
import org.jspecify.annotations.Nullable;

/** A local rate limit, kept as the time at which the bucket is full again. */
final class TokenBucket {
  private final long interval;
  private final long depth;
  private long fullAt;

  /** With no rate, it never runs out. */
  TokenBucket(@Nullable Rate rate) {
    this.interval = rate == null ? 0 : Math.max(1, rate.period().toNanos() / rate.count());
    this.depth =
        rate == null ? 0 : (long) Math.min((double) interval * rate.burst(), Long.MAX_VALUE / 2.0);
  }

  boolean isLimited() {
    return interval > 0;
  }

  int available(long now) {
    return isLimited() ? (int) ((depth - Math.max(0, fullAt - now)) / interval) : Integer.MAX_VALUE;
  }

  void take(long now) {
    fullAt = Math.max(fullAt, now) + interval;
  }

  /** When the next token is there. */
  long nextAt() {
    return isLimited() ? fullAt - depth + interval : 0;
  }
}
