package dev.sluice.core.internal.worker;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shares a worker's claims among its queues, by weight. */
final class Turns<T> {
  private final List<Feed<T>> feeds;
  private double current;

  Turns(List<Feed<T>> feeds) {
    this.feeds = feeds;
  }

  /** The queue to claim from next, if any may have items and there is room for them. */
  @Nullable Feed<T> next(Slots.Room room, long now) {
    Feed<T> next = null;
    for (Feed<T> feed : feeds) {
      // A queue saves up no turns while it is empty, or it would later shut the others out.
      feed.share = Math.max(feed.share, current);
      if (isOpen(feed, now) && (next == null || feed.share < next.share)) {
        next = feed;
      }
    }
    if (next == null) {
      return null;
    }
    current = next.share;
    // The others wait too, or their prefetch would leave an at-most-once queue no free slot, ever.
    return roomFor(next, room) > 0 ? next : null;
  }

  /** How many items to ask of the queue whose turn it is. */
  int wanted(Feed<T> feed, Slots.Room room, long now) {
    long weights = 0;
    for (Feed<T> other : feeds) {
      weights += isOpen(other, now) ? other.weight : 0;
    }
    // Half of the prefetch at most, so that one batch runs while the next is fetched.
    long batch = Math.min(roomFor(feed, room), Prefetch.MAX_ITEMS / 2);
    return (int) Math.max(1, batch * feed.weight / weights);
  }

  private boolean isOpen(Feed<T> feed, long now) {
    return feed.mayHaveItems && feed.isReachable(now);
  }

  // A crash loses what an at-most-once queue has handed out, so none of it is fetched ahead.
  private int roomFor(Feed<T> feed, Slots.Room room) {
    return feed.components.holdsItems() ? room.withPrefetch() : room.free();
  }
}
