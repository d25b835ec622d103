package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.Nanos;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;

/** When each queue next needs a look, so that queues with nothing to do cost nothing meanwhile. */
final class Alarms {
  private final NavigableSet<QueueConsumer> earliestFirst =
      new TreeSet<>(
          Comparator.<QueueConsumer>comparingLong(queue -> queue.alarmAt)
              .thenComparingInt(queue -> queue.index));
  private long next = Nanos.NEVER;

  /** Replaces the queue's alarm. */
  void set(QueueConsumer queue, long time) {
    if (time == queue.alarmAt) {
      return;
    }
    earliestFirst.remove(queue);
    queue.alarmAt = time;
    if (time != Nanos.NEVER) {
      earliestFirst.add(queue);
    }
    next = earliestFirst.isEmpty() ? Nanos.NEVER : earliestFirst.first().alarmAt;
  }

  long next() {
    return next;
  }

  /** Clears the alarms whose time has come, and gives their queues to the action. */
  void takeDue(long now, Consumer<QueueConsumer> action) {
    while (next <= now) {
      QueueConsumer queue = earliestFirst.first();
      set(queue, Nanos.NEVER);
      action.accept(queue);
    }
  }
}
