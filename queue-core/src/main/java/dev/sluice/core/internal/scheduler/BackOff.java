package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.Nanos;
import dev.sluice.core.internal.Threads;
import java.util.concurrent.TimeUnit;

/** Counts setbacks in a row, and says when to try again. */
final class BackOff {
  /** The longest wait during a shutdown, and after a sign that Redis is back. */
  static final long SHORT_WAIT = TimeUnit.MILLISECONDS.toNanos(200);

  private final int freeTries;
  private int count;
  private long changedAt;
  private long retryAt;

  /** The first {@code freeTries} setbacks cause no wait. */
  BackOff(int freeTries) {
    this.freeTries = freeTries;
  }

  /**
   * Counts the setback of a request, unless something has been learnt since it was sent. So
   * requests that fail together count once.
   */
  void record(Request request, long now) {
    if (request.sentAt >= changedAt) {
      count++;
      changedAt = now;
      retryAt = count <= freeTries ? now : Nanos.plus(now, Threads.backOff(count - freeTries));
    }
  }

  void reset(long now) {
    count = 0;
    changedAt = now;
    retryAt = 0;
  }

  int count() {
    return count;
  }

  long retryAt() {
    return retryAt;
  }

  void retryBy(long time) {
    retryAt = Math.min(retryAt, time);
  }
}
