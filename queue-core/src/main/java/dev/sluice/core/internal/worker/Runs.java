package dev.sluice.core.internal.worker;

import dev.sluice.core.internal.scheduler.Scheduler;
import dev.sluice.core.internal.scheduler.WorkItem;
import dev.sluice.core.spi.Outcome;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls of a handler that one thread makes, one after another. All methods but {@link #run} and
 * {@link #reportEnded} are called under the dispatcher's lock.
 */
interface Runs<T> {
  /** What the runs of one worker share. */
  record Context<T>(
      List<ServedQueue<T>> queues, Scheduler scheduler, BooleanSupplier shuttingDown) {

    Task<T> newTask(WorkItem item, long now) {
      return new Task<>(item, queues.get(item.queueIndex()), now, shuttingDown);
    }

    /** Ends an item after an error of the worker's. It goes back unless it has an outcome. */
    void abandon(WorkItem item, @Nullable Task<T> task, long now) {
      boolean goesBack =
          queues.get(item.queueIndex()).components().holdsItems()
              && item.beginSettling(() -> Outcome.RELEASE);
      scheduler.finished(item, goesBack || (task != null && task.needsSending()), now);
    }
  }

  /** Takes a slot and the items for the next call. Returns false if none may start now. */
  boolean takeNext(long now);

  /** The tasks of the present call. */
  List<Task<T>> tasks();

  /** Calls the handler, and decides the outcomes. */
  void run();

  /** Frees the slot, and gives the outcomes to the scheduler. */
  void end(long now);

  /** Records how long the call took that has last ended. */
  void reportEnded();

  /** Frees the slot and hands the items back, or the worker would hold both for ever. */
  void abandon(long now);
}
