package dev.sluice.core.internal.worker;

import dev.sluice.api.BatchHandler;
import dev.sluice.core.internal.scheduler.BatchSlots;
import dev.sluice.core.internal.scheduler.WorkItem;
import java.util.ArrayList;
import java.util.List;

/** Runs of a handler that takes a batch. */
final class BatchRuns<T> implements Runs<T> {
  private final Context<T> context;
  private final BatchSlots slots;
  private final BatchHandler<T> handler;
  private List<WorkItem> items = List.of();
  private List<Task<T>> tasks = List.of();
  private List<Task<T>> ended = List.of();
  private boolean failed;
  private long endedAt;

  BatchRuns(Context<T> context, BatchSlots slots, BatchHandler<T> handler) {
    this.context = context;
    this.slots = slots;
    this.handler = handler;
  }

  @Override
  public boolean takeNext(long now) {
    tasks = new ArrayList<>();
    items = slots.startBatch(now);
    items.forEach(item -> tasks.add(context.newTask(item, now)));
    return !items.isEmpty();
  }

  @Override
  public List<Task<T>> tasks() {
    return tasks;
  }

  @Override
  public void run() {
    failed = BatchCall.run(tasks, handler);
  }

  @Override
  public void end(long now) {
    ended = tasks;
    endedAt = now;
    slots.endBatch(items, failed, tasks.get(0).startedAt, now);
    items = List.of();
    ended.forEach(task -> context.scheduler().finished(task.item, task.needsSending(), now));
  }

  @Override
  public void reportEnded() {
    ended.forEach(task -> task.queue.settler().ran(task.item, endedAt - task.startedAt));
    ended = List.of();
  }

  @Override
  public void abandon(long now) {
    if (!items.isEmpty()) {
      slots.endBatch(items, /* failed= */ false, now, now);
    }
    for (int i = 0; i < items.size(); i++) {
      context.abandon(items.get(i), i < tasks.size() ? tasks.get(i) : null, now);
    }
  }
}
