package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.queue.HeldItem;
import dev.sluice.core.spi.Claim;
import java.util.ArrayList;
import java.util.List;

/** An item that a worker holds, with the scheduler's notes on it. */
public final class WorkItem extends HeldItem {
  /** The items that one request claimed. */
  private static final class Batch {
    int unfinished;
  }

  final QueueConsumer queue;
  final long arrivedAt;

  /** Its index in its queue's {@link Leases}, or -1 once it has left them. */
  int leaseIndex = -1;

  private final Batch batch;
  private boolean finished;

  private WorkItem(Claim claim, QueueConsumer queue, Batch batch, long arrivedAt) {
    super(claim);
    this.queue = queue;
    this.batch = batch;
    this.arrivedAt = arrivedAt;
  }

  static List<WorkItem> batchOf(List<Claim> claims, QueueConsumer queue, long now) {
    Batch batch = new Batch();
    batch.unfinished = claims.size();
    List<WorkItem> items = new ArrayList<>(claims.size());
    for (Claim claim : claims) {
      items.add(new WorkItem(claim, queue, batch, now));
    }
    return items;
  }

  /** Its queue's index in the list that the scheduler was given. */
  public int queueIndex() {
    return queue.index;
  }

  /** Notes that no handler has anything more to do with it. Returns false the second time. */
  boolean markFinished() {
    if (finished) {
      return false;
    }
    finished = true;
    batch.unfinished--;
    return true;
  }

  /** Whether all the items that were claimed with it have finished too. */
  boolean isBatchFinished() {
    return batch.unfinished == 0;
  }
}
