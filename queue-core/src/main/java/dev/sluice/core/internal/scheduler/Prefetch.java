package dev.sluice.core.internal.scheduler;

import dev.sluice.core.spi.Exchange;
import java.util.concurrent.TimeUnit;

/**
 * How many items to claim beyond the free slots: as many as the handlers will start during a few
 * round trips. Quick items come by the hundred, and slow ones only for free slots.
 */
final class Prefetch {
  static final int MAX_ITEMS = 2 * Exchange.MAX_ITEMS;
  static final long MAX_BYTES = 2L * Exchange.MAX_BYTES;

  /** An item that has waited this long in a worker goes back, for another that may be idle. */
  static final long MAX_WAIT = TimeUnit.MILLISECONDS.toNanos(50);

  private static final int ROUND_TRIPS = 3;

  /** Covers the time that threads take to wake, which no round trip includes. */
  private static final long MARGIN = TimeUnit.MILLISECONDS.toNanos(2);

  private static final long LONGEST_SUPPLY = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long SLOW_HANDLER = TimeUnit.SECONDS.toNanos(1);
  private static final long UNKNOWN = -1;

  private long handlerNanos = UNKNOWN;
  private long itemBytes = 1;

  /** A moving average, in which the latest value counts for a sixteenth. */
  static long average(long past, long latest) {
    return past + (latest - past) / 16;
  }

  int items(int slots, long roundTripNanos) {
    if (handlerNanos == UNKNOWN) {
      return 0;
    }
    long supply = Math.min(ROUND_TRIPS * roundTripNanos + MARGIN, LONGEST_SUPPLY);
    long started = slots * supply / Math.max(1, handlerNanos);
    return (int) Math.min(started, Math.min(MAX_ITEMS, MAX_BYTES / itemBytes));
  }

  /** How long one thread is expected to take for so many items. */
  long timeFor(int items) {
    return items * (handlerNanos == UNKNOWN ? SLOW_HANDLER : handlerNanos);
  }

  void handled(long nanos) {
    handlerNanos = handlerNanos == UNKNOWN ? nanos : average(handlerNanos, nanos);
  }

  /** Large items count at once, and are forgotten slowly, since they are what can fill the heap. */
  void claimed(long bytesPerItem) {
    itemBytes = Math.max(1, Math.max(bytesPerItem, average(itemBytes, bytesPerItem)));
  }

  /** Notes that the handlers have turned slow, which their times would show only once they end. */
  void stalled() {
    handlerNanos = Math.max(handlerNanos, SLOW_HANDLER);
  }
}
