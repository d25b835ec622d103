package dev.sluice.core.internal.queue;

import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Presence;
import dev.sluice.core.spi.Settlement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** Ends the deliveries that one consumer has of one queue, and keeps the counts of them. */
public final class Settler<T> {
  private final QueueComponents<T> components;
  private final Presence consumer;

  /** Takes the queue and its consumer. */
  public Settler(QueueComponents<T> components, Presence consumer) {
    this.components = components;
    this.consumer = consumer;
  }

  /** The queue's parts. */
  public QueueComponents<T> components() {
    return components;
  }

  /**
   * Sends, on this thread, the outcomes of up to 1,000 items that the caller has {@linkplain
   * HeldItem#beginSettling begun to settle}. Returns how many were still held.
   */
  public int settle(List<? extends HeldItem> items) {
    if (!components.holdsItems() || items.isEmpty()) {
      return recordOutcomes(items, Set.of());
    }
    Exchange.Result result;
    try {
      List<Settlement> settlements = items.stream().map(HeldItem::settlement).toList();
      Duration lease = components.options().lease();
      result = components.exchange(consumer.id(), settlements, List.of(), 0, lease);
    } catch (RuntimeException | Error e) {
      items.forEach(HeldItem::unanswered);
      throw e;
    }
    int accepted = recordOutcomes(items, result.refused());
    DeadJobNotice.deliverAll(components, items, result.deaths());
    return accepted;
  }

  /** Takes in Redis's answer to these items' outcomes, and returns how many it accepted. */
  public int recordOutcomes(List<? extends HeldItem> items, Set<Claim> refused) {
    int accepted = 0;
    int acked = 0;
    for (HeldItem item : items) {
      boolean held = refused.isEmpty() || !refused.contains(item.claim());
      Outcome.Kind kind = item.outcome().kind();
      item.answered(held);
      observe(kind, held);
      accepted += held ? 1 : 0;
      acked += held && kind == Outcome.Kind.ACK ? 1 : 0;
    }
    consumer.settled(items.size(), acked);
    return accepted;
  }

  /** Takes in Redis's answer to these items' renewals, and returns how many are lost. */
  public int recordRenewals(List<? extends HeldItem> items, Set<Claim> refused) {
    if (refused.isEmpty()) {
      return 0;
    }
    int lost = 0;
    for (HeldItem item : items) {
      if (refused.contains(item.claim()) && item.lose()) {
        observe(Outcome.Kind.RELEASE, /* held= */ false);
        lost++;
      }
    }
    consumer.settled(lost, 0);
    return lost;
  }

  /** Reports a handler's run that has just ended. */
  public void ran(HeldItem item, long nanos) {
    consumer.ran(components.name(), waitedMillis(item.claim(), nanos), nanos);
  }

  boolean extend(HeldItem item, Duration lease) {
    List<Claim> renewals = List.of(item.claim());
    Exchange.Result result = components.exchange(consumer.id(), List.of(), renewals, 0, lease);
    if (result.cancels(item.claim())) {
      item.requestCancel();
    }
    return result.refused().isEmpty();
  }

  /** Only a first run's wait is known, since the time at which a retry fell due is not kept. */
  private static long waitedMillis(Claim claim, long ranNanos) {
    Instant pushed = claim.enqueuedAt();
    Instant due = claim.options().dueAt().orElse(pushed);
    if (due == null || claim.failures() > 0) {
      return -1;
    }
    Instant ready = pushed != null && pushed.isAfter(due) ? pushed : due;
    long startedAt = System.currentTimeMillis() - ranNanos / 1_000_000;
    return Math.max(0, startedAt - ready.toEpochMilli());
  }

  private void observe(Outcome.Kind kind, boolean held) {
    Observers observers = components.observers();
    if (observers != null) {
      observers.settled(kind, held);
    }
  }
}
