package dev.sluice.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Handler;
import dev.sluice.core.internal.scheduler.BackendSlots;
import dev.sluice.core.internal.scheduler.Slots;
import dev.sluice.core.internal.scheduler.WorkItem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs of a handler that takes one item. */
final class ItemRuns<T> implements Runs<T> {
  private final Context<T> context;
  private final Slots slots;
  private final BackendSlots backend;
  private final Handler<T> handler;
  private @Nullable WorkItem item;
  private @Nullable Task<T> task;
  private @Nullable Task<T> ended;
  private boolean failed;
  private long endedAt;

  ItemRuns(Context<T> context, Slots slots, BackendSlots backend, Handler<T> handler) {
    this.context = context;
    this.slots = slots;
    this.backend = backend;
    this.handler = handler;
  }

  @Override
  public boolean takeNext(long now) {
    task = null;
    item = slots.start(backend, now);
    if (item != null) {
      task = context.newTask(item, now);
    }
    return task != null;
  }

  @Override
  public List<Task<T>> tasks() {
    return task == null ? List.of() : List.of(task);
  }

  @Override
  public void run() {
    failed = requireNonNull(task).run(handler);
  }

  @Override
  public void end(long now) {
    Task<T> last = requireNonNull(task);
    ended = last;
    endedAt = now;
    slots.end(backend, last.item, failed, last.startedAt, now);
    item = null;
    context.scheduler().finished(last.item, last.needsSending(), now);
  }

  @Override
  public void reportEnded() {
    Task<T> last = requireNonNull(ended);
    ended = null;
    last.queue.settler().ran(last.item, endedAt - last.startedAt);
  }

  @Override
  public void abandon(long now) {
    if (item != null) {
      slots.end(backend, item, /* failed= */ false, now, now);
      context.abandon(item, task, now);
    }
  }
}
