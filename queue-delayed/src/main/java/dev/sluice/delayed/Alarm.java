package dev.sluice.delayed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.Queue;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.WakeUps;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets one thread sleep until any of several queues may have something due. */
final class Alarm implements AutoCloseable {
  private final Semaphore signals = new Semaphore(0);
  private final Map<Queue<?>, WakeUps> wakeUps = new HashMap<>();
  private @Nullable Duration soonest;

  Alarm(List<? extends Queue<?>> queues) {
    for (Queue<?> queue : queues) {
      wakeUps.computeIfAbsent(
          queue, unused -> new WakeUps(QueueContext.of(queue), Store.of(queue), signals::release));
    }
  }

  /** Takes note of what a queue has just said about its next work. */
  void expect(Queue<?> queue, Exchange.Result outlook) {
    requireNonNull(wakeUps.get(queue)).after(outlook);
    Duration due =
        outlook.more() ? Duration.ZERO : requireNonNullElse(outlook.nextDue(), WakeUps.SLOW_POLL);
    soonest = shorter(shorter(due, WakeUps.SLOW_POLL), soonest);
  }

  /** Sleeps until a wake-up or the soonest of the expected times, which it then forgets. */
  void await(Duration atMost) throws InterruptedException {
    if (signals.tryAcquire(shorter(atMost, soonest).toNanos(), TimeUnit.NANOSECONDS)) {
      signals.drainPermits();
    }
    soonest = null;
  }

  @Override
  public void close() {
    wakeUps.values().forEach(WakeUps::close);
  }

  private static Duration shorter(Duration one, @Nullable Duration other) {
    return other == null || one.compareTo(other) < 0 ? one : other;
  }
}
