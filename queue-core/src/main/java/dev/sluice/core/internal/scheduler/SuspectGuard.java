package dev.sluice.core.internal.scheduler;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets a worker hold one suspect at a time: an item that has lost so many leases that it may be
 * what crashes workers. If two ran together, the innocent one would die with the other.
 */
final class SuspectGuard {
  private final Set<QueueConsumer> mayHaveLeftOne = new LinkedHashSet<>();
  private @Nullable WorkItem held;

  /** Whether a claim on this queue may take a suspect. */
  boolean accepts(QueueConsumer queue) {
    if (held != null) {
      mayHaveLeftOne.add(queue);
    }
    return held == null;
  }

  /** Whether a claimed item may run. Claims on several queues can each bring a suspect at once. */
  boolean admit(WorkItem item) {
    if (!item.claim().suspect()) {
      return true;
    }
    mayHaveLeftOne.add(item.queue);
    if (held == null) {
      held = item;
    }
    return item.equals(held);
  }

  /** Once the suspect is gone, gives the action each queue where another may be waiting. */
  void remove(WorkItem item, Consumer<QueueConsumer> action) {
    if (item.equals(held)) {
      held = null;
      mayHaveLeftOne.forEach(action);
      mayHaveLeftOne.clear();
    }
  }
}
