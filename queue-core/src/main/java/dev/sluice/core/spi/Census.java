package dev.sluice.core.spi;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Obstacles;
import dev.sluice.api.admin.QueueStats;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A queue's counts, as its style reads them.
 *
 * @param ready items waiting for a consumer
 * @param delayed items waiting for their time or block
 * @param inFlight items held by consumers
 * @param dead items given up on
 * @param headReadySince since when the next item has been ready, if there is one and that is known
 * @param holds the holds on the items in flight, each with its number of items
 * @param details what else there is to show
 * @param obstacles what keeps the items from running
 */
public record Census(
    long ready,
    long delayed,
    long inFlight,
    long dead,
    @Nullable Instant headReadySince,
    Map<Item.Hold, Long> holds,
    List<QueueStats.Detail> details,
    Obstacles obstacles) {
  /** Counts with no obstacles. */
  public Census(
      long ready,
      long delayed,
      long inFlight,
      long dead,
      @Nullable Instant headReadySince,
      Map<Item.Hold, Long> holds,
      List<QueueStats.Detail> details) {
    this(ready, delayed, inFlight, dead, headReadySince, holds, details, Obstacles.none());
  }
}
