package dev.sluice.delayed;

import dev.sluice.api.Handler;
import dev.sluice.api.Queue;
import dev.sluice.api.SluiceException;
import dev.sluice.api.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One or several delayed queues, served without a worker: to handle a task from whichever has one
 * due, or to dispatch for consumers outside Sluice. Safe for any number of threads.
 *
 * @param <T> the type of the payloads
 */
public final class DelayedQueues<T> {
  private static final Logger LOG = LoggerFactory.getLogger(DelayedQueues.class);
  private static final Duration FIRST_BACK_OFF = Duration.ofMillis(100);
  private static final Duration LONGEST_BACK_OFF = Duration.ofSeconds(30);

  private final List<DelayedQueue<T>> queues;
  private final AtomicInteger turn = new AtomicInteger();

  private DelayedQueues(List<DelayedQueue<T>> queues) {
    this.queues = queues;
  }

  /** Takes at least one queue. On a Cluster they may be in different slots. */
  public static <T> DelayedQueues<T> of(List<DelayedQueue<T>> queues) {
    Checks.atLeast("The number of queues", 1, queues.size());
    return new DelayedQueues<>(List.copyOf(queues));
  }

  /**
   * Handles one due task as {@link Queue#handleOne} does, with the queues taking turns. Returns
   * false if none came within the timeout.
   */
  public boolean handleOne(Duration timeout, Handler<T> handler) throws InterruptedException {
    long end = System.nanoTime() + Checks.notNegative("The timeout", timeout).toNanos();
    if (handleNow(handler)) {
      return true;
    }
    try (Alarm alarm = new Alarm(queues)) {
      while (end - System.nanoTime() > 0) {
        queues.forEach(queue -> alarm.expect(queue, queue.outlook()));
        alarm.await(Duration.ofNanos(end - System.nanoTime()));
        if (handleNow(handler)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Moves all that is due to each queue's ready stream, and returns when the next task starts, if
   * any waits. Consumers of Sluice's own need no such call.
   */
  public Optional<Instant> dispatch() {
    return queues.stream()
        .flatMap(queue -> Stream.ofNullable(dispatchAll(queue).nextStart()))
        .min(Comparator.naturalOrder());
  }

  /**
   * Dispatches each task at its start, until this thread is interrupted or the connection is
   * closed. After an error from Redis it waits, up to 30 seconds, and goes on.
   */
  public void dispatchUntilInterrupted() throws InterruptedException {
    Duration backOff = FIRST_BACK_OFF;
    try (Alarm alarm = new Alarm(queues)) {
      while (true) {
        if (dispatchStep(alarm)) {
          backOff = FIRST_BACK_OFF;
          alarm.await(LONGEST_BACK_OFF);
        } else {
          alarm.await(backOff);
          backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_BACK_OFF));
        }
      }
    }
  }

  /** Returns whether all went well. One queue's error does not hold up the others. */
  private boolean dispatchStep(Alarm alarm) {
    boolean well = true;
    for (DelayedQueue<T> queue : queues) {
      try {
        alarm.expect(queue, queue.store().dispatch().outlook());
      } catch (SluiceException e) {
        LOG.warn("Can't dispatch queue \"{}\" for now: {}", queue.name(), e.getMessage());
        well = false;
      }
    }
    return well;
  }

  private boolean handleNow(Handler<T> handler) throws InterruptedException {
    int first = turn.get();
    for (int i = 0; i < queues.size(); i++) {
      int index = (first + i) % queues.size();
      if (queues.get(index).handleOne(Duration.ZERO, handler)) {
        turn.set(index + 1);
        return true;
      }
    }
    return false;
  }

  private static DelayedStore.Dispatched dispatchAll(DelayedQueue<?> queue) {
    DelayedStore.Dispatched step = queue.store().dispatch();
    while (step.outlook().more()) {
      step = queue.store().dispatch();
    }
    return step;
  }
}
