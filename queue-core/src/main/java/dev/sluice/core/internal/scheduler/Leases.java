package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.Nanos;
import dev.sluice.core.spi.Exchange;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The items of one queue that Redis holds for this worker, and when to renew them. An item stays
 * here until Redis has its outcome, so that a slow acknowledgement loses no lease.
 */
final class Leases {
  private static final long SHORTEST_DOUBT = TimeUnit.SECONDS.toNanos(1);
  private static final long SHORTEST_RETRY = TimeUnit.MILLISECONDS.toNanos(20);

  /** The time between renewals. A third of the lease leaves room for some to fail. */
  final long interval;

  private final long lease;
  private final List<WorkItem> items = new ArrayList<>();

  /** What is left of the present round of renewals, which takes a request for each 1,000 items. */
  private final Deque<WorkItem> round = new ArrayDeque<>();

  private long roundStartedAt;
  private long renewedAt;
  private long renewAt = Nanos.NEVER;
  private boolean renewsNextClaimAtOnce;

  Leases(Duration lease) {
    // Half of the range is left over, so that a time plus a lease can't overflow.
    this.lease = Math.min(Nanos.of(lease), Nanos.NEVER / 2);
    this.interval = this.lease / 3;
  }

  /** Adds items whose leases began no earlier than {@code claimedAt}. */
  void add(List<WorkItem> claimed, long claimedAt) {
    boolean renewsAtOnce = renewsNextClaimAtOnce;
    renewsNextClaimAtOnce = false;
    if (claimed.isEmpty()) {
      return;
    }
    renewedAt = items.isEmpty() ? claimedAt : Math.min(renewedAt, claimedAt);
    renewAt = Math.min(renewAt, renewsAtOnce ? claimedAt : claimedAt + interval);
    for (WorkItem item : claimed) {
      item.leaseIndex = items.size();
      items.add(item);
    }
  }

  /** Each item knows its index, so removing it needs no search and no hashing. */
  void remove(WorkItem item) {
    if (item.leaseIndex < 0) {
      return;
    }
    WorkItem last = items.remove(items.size() - 1);
    if (item.leaseIndex < items.size()) {
      items.set(item.leaseIndex, last);
      last.leaseIndex = item.leaseIndex;
    }
    item.leaseIndex = -1;
    if (items.isEmpty()) {
      round.clear();
      renewAt = Nanos.NEVER;
    }
  }

  int size() {
    return items.size();
  }

  List<WorkItem> allExcept(List<WorkItem> others) {
    Set<WorkItem> excluded = new HashSet<>(others);
    return items.stream().filter(item -> !item.hasEnded() && !excluded.contains(item)).toList();
  }

  /** Brings the next renewal forward, also for the items of a claim that is yet to be answered. */
  void renewAtOnce(boolean awaitsClaim, long now) {
    renewsNextClaimAtOnce |= awaitsClaim;
    if (!items.isEmpty()) {
      renewAt = Math.min(renewAt, now);
    }
  }

  long nextRenewal() {
    return round.isEmpty() ? renewAt : 0;
  }

  /** The items for the next renewal. It is empty if none of those that are due needs one. */
  List<WorkItem> takeToRenew(long now) {
    if (round.isEmpty()) {
      round.addAll(items);
      roundStartedAt = now;
      renewAt = now + interval;
    }
    List<WorkItem> some = new ArrayList<>();
    while (!round.isEmpty() && some.size() < Exchange.MAX_ITEMS) {
      WorkItem item = round.remove();
      if (item.leaseIndex >= 0 && !item.hasEnded()) {
        some.add(item);
      }
    }
    return some;
  }

  void renewed() {
    if (round.isEmpty()) {
      renewedAt = Math.max(renewedAt, roundStartedAt);
    }
  }

  void renewalFailed(long now) {
    round.clear();
    renewAt = items.isEmpty() ? Nanos.NEVER : now + Math.max(SHORTEST_RETRY, interval / 2);
  }

  /** Whether every lease has at least a third of its time left. */
  boolean areFresh(long now) {
    return now - renewedAt < 2 * interval;
  }

  /** Whether a lease that began at this time may be over, as after a freeze of the process. */
  boolean mayHaveEnded(long claimedAt, long now) {
    return now - claimedAt > Math.max(SHORTEST_DOUBT, lease);
  }
}
