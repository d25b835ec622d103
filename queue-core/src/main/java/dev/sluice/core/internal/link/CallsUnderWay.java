package dev.sluice.core.internal.link;

import dev.sluice.core.internal.Nanos;
import dev.sluice.core.internal.Threads;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Counts a connection's calls, so that closing can let them end. Cutting one off would lose its
 * reply, and with it the items of an at-most-once pull.
 */
final class CallsUnderWay {
  private static final Duration PATIENCE = Duration.ofSeconds(1);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(1);

  private final AtomicInteger count = new AtomicInteger();

  <R> R counting(Supplier<R> call) {
    count.incrementAndGet();
    try {
      return call.get();
    } finally {
      count.decrementAndGet();
    }
  }

  /** Waits until none is left, but not for a Redis that has stopped answering. */
  void awaitNone() {
    long deadline = Nanos.after(PATIENCE);
    boolean waits = true;
    while (waits && count.get() > 0 && Nanos.now() < deadline) {
      waits = Threads.sleep(BETWEEN_LOOKS);
    }
  }
}
