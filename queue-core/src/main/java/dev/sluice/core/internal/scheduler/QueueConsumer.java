package dev.sluice.core.internal.scheduler;

import dev.sluice.api.QueueOptions;
import dev.sluice.core.internal.Nanos;
import dev.sluice.core.internal.scheduler.Request.Kind;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Settlement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A worker's dealings with one queue: what it holds there, what it owes, and what it asks. */
final class QueueConsumer {
  /** While items are held, this is about how late another consumer's lost lease may be noticed. */
  private static final long LONGEST_RECOVERY_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  /** After so many failures, a shutdown does not wait for another repeat of a claim. */
  private static final int FAILURES_TO_GIVE_UP = 2;

  final int index;
  final QueueSettings settings;
  final Leases leases;
  final PendingOutcomes outcomes = new PendingOutcomes();
  final BackOff backOff = new BackOff(0);

  /** Kept by {@link Alarms}. */
  long alarmAt = Nanos.NEVER;

  /** Whether it is in the scheduler's list of queues to look at. */
  boolean isListed;

  private final String consumerId;
  private final long pollInterval;
  private final RequestSequence claims = new RequestSequence();
  private final RequestSequence settlements = new RequestSequence();
  private final RequestSequence renewals = new RequestSequence();
  private boolean mayHaveItems = true;
  private boolean hasBacklog;
  private boolean isSlow;

  /** When a delay, a lease, a schedule or the slow poll calls for a request, even with no room. */
  private long dueAt;

  private long recoverAt;

  QueueConsumer(
      int index, QueueSettings settings, String consumerId, Duration pollInterval, long now) {
    this.index = index;
    this.settings = settings;
    this.consumerId = consumerId;
    this.pollInterval = pollInterval.toNanos();
    this.leases = new Leases(settings.options().lease());
    this.dueAt = nextPoll(now);
  }

  /** Whether the last claim left items behind. */
  boolean hasBacklog() {
    return hasBacklog;
  }

  void noteMayHaveItems() {
    mayHaveItems = true;
  }

  /**
   * Whether it belongs in the order of turns. A queue with a backlog stays there while it is being
   * asked, or every queue would get the same number of turns whatever its weight.
   */
  boolean wantsTurn(long now) {
    if (claims.isUnderWay()) {
      return hasBacklog && !isSlow;
    }
    // Items that go back must be back before the next are claimed, or those would overtake them.
    return (mayHaveItems || now >= dueAt)
        && claims.isFree()
        && now >= backOff.retryAt()
        && !outcomes.isHandingBack();
  }

  boolean isClaiming() {
    return claims.isUnderWay();
  }

  /** Whether an outcome would be lost if the worker stopped now. */
  boolean owesOutcomes() {
    return !outcomes.isEmpty() || claims.carriesOutcomes() || settlements.carriesOutcomes();
  }

  /** Whether Redis may have claimed items for this worker, and there is hope of hearing which. */
  boolean awaitsItems() {
    return claims.mayHaveClaimed()
        && (claims.isUnderWay() || backOff.count() < FAILURES_TO_GIVE_UP);
  }

  /** When it has to send a claim request with no turn, to repeat, hand back or do what is due. */
  long claimRequestAt(boolean stopping) {
    if (claims.isUnderWay()) {
      return Nanos.NEVER;
    }
    if (claims.needsRepeat() || outcomes.isHandingBack()) {
      return backOff.retryAt();
    }
    return stopping ? Nanos.NEVER : Math.max(dueAt, backOff.retryAt());
  }

  long settleRequestAt() {
    if (settlements.isUnderWay()) {
      return Nanos.NEVER;
    }
    return Math.max(settlements.needsRepeat() ? 0 : outcomes.sendAt(), backOff.retryAt());
  }

  /** Renewals ignore every back-off, since a lease does not wait. */
  long renewRequestAt() {
    return renewals.isFree() ? leases.nextRenewal() : Nanos.NEVER;
  }

  /** When time alone next gives it something to send. What is due already waits for its server. */
  long nextAlarm(boolean stopping, long now) {
    long next = renewRequestAt();
    for (long time : new long[] {claimRequestAt(stopping), settleRequestAt(), backOff.retryAt()}) {
      next = time > now ? Math.min(next, time) : next;
    }
    return next;
  }

  Request claim(int wanted, boolean acceptsSuspect, ServerHealth server, long now) {
    if (claims.needsRepeat()) {
      return claims.repeat(server, now);
    }
    mayHaveItems = wanted == 0 && (mayHaveItems || now >= dueAt);
    dueAt = Nanos.NEVER;
    List<WorkItem> settling = outcomes.takeAny();
    List<WorkItem> protectedItems = itemsToKeepDuringRecovery(settling, server, now);
    boolean recovers = protectedItems != null;
    List<WorkItem> renewing = protectedItems == null ? List.of() : protectedItems;
    Exchange exchange = exchange(claims, settling, renewing, wanted, acceptsSuspect, recovers);
    Request.Content content = new Request.Content(exchange, settling, renewing);
    return claims.start(new Request(Kind.CLAIM, this, server, content, wanted, now));
  }

  Request settle(ServerHealth server, long now) {
    if (settlements.needsRepeat()) {
      return settlements.repeat(server, now);
    }
    return requestWithoutClaim(
        Kind.SETTLE, outcomes.takeOthers(Exchange.MAX_ITEMS), List.of(), server, now);
  }

  /** Returns null if none of the items needs its lease any more. */
  @Nullable Request renew(ServerHealth server, long now) {
    List<WorkItem> renewing = leases.takeToRenew(now);
    if (renewing.isEmpty()) {
      leases.renewed();
      return null;
    }
    return requestWithoutClaim(Kind.RENEW, List.of(), renewing, server, now);
  }

  void overdue(Request request) {
    isSlow |= request.kind() == Kind.CLAIM;
  }

  /**
   * Answers of different kinds can overtake each other. So a request clears what it is about to
   * find out when it is sent, and an answer only ever adds a reason to ask again.
   */
  void answered(Request request, Exchange.Result result, long now) {
    sequenceOf(request.kind()).end();
    mayHaveItems |= result.more();
    if (result.nextDue() != null) {
      dueAt = Math.min(dueAt, Nanos.plus(now, result.nextDue()));
    }
    if (request.kind() == Kind.RENEW) {
      leases.renewed();
      return;
    }
    if (!claims.needsRepeat() && !settlements.needsRepeat()) {
      backOff.reset(now);
    }
    if (request.kind() == Kind.CLAIM) {
      hasBacklog = result.more();
      isSlow = request.overdue;
      dueAt = Math.min(dueAt, nextPoll(now));
      if (!request.exchange().recoversLeases()) {
        // Only a request that recovers learns when the next lease ends, so one has to follow.
        dueAt = Math.min(dueAt, Math.max(recoverAt, request.server.recoversAt()));
      }
    }
  }

  void failed(Request request, long now) {
    if (request.kind() == Kind.RENEW) {
      // A renewal is harmless to lose, so a new one takes its place.
      renewals.end();
      leases.renewalFailed(now);
      return;
    }
    sequenceOf(request.kind()).markFailed();
    backOff.record(request, now);
    // Wake-ups may have been lost as well.
    mayHaveItems = true;
  }

  /**
   * A request that recovers leases also renews the worker's own, so that it can't take those back
   * however late it reaches Redis. That has a cost, so while items are held only some requests
   * recover.
   *
   * @return the items to renew, or null if this request is not to recover
   */
  private @Nullable List<WorkItem> itemsToKeepDuringRecovery(
      List<WorkItem> settling, ServerHealth server, long now) {
    int stillHeld = leases.size() - settling.size();
    if (now < server.recoversAt() || (stillHeld > 0 && now < recoverAt)) {
      return null;
    }
    recoverAt = now + Math.min(leases.interval, LONGEST_RECOVERY_INTERVAL);
    if (stillHeld > Exchange.MAX_ITEMS) {
      return leases.areFresh(now) ? List.of() : null;
    }
    return stillHeld > 0 ? leases.allExcept(settling) : List.of();
  }

  /** A request that claims and recovers nothing. */
  private Request requestWithoutClaim(
      Kind kind, List<WorkItem> settling, List<WorkItem> renewing, ServerHealth server, long now) {
    RequestSequence sequence = sequenceOf(kind);
    Exchange exchange =
        exchange(
            sequence,
            settling,
            renewing,
            /* wanted= */ 0,
            /* acceptsSuspect= */ false,
            /* recovers= */ false);
    Request.Content content = new Request.Content(exchange, settling, renewing);
    return sequence.start(new Request(kind, this, server, content, /* reserved= */ 0, now));
  }

  private Exchange exchange(
      RequestSequence sequence,
      List<WorkItem> settling,
      List<WorkItem> renewing,
      int wanted,
      boolean acceptsSuspect,
      boolean recovers) {
    List<Settlement> toSettle = new ArrayList<>(settling.size());
    settling.forEach(item -> toSettle.add(item.settlement()));
    List<Claim> toRenew = new ArrayList<>(renewing.size());
    renewing.forEach(item -> toRenew.add(item.claim()));
    QueueOptions options = settings.options();
    return new Exchange(
        sequence.nextCall(),
        consumerId,
        toSettle,
        toRenew,
        wanted,
        options.lease(),
        /* sharedLease= */ true,
        acceptsSuspect,
        options.maxLostLeases(),
        recovers);
  }

  private RequestSequence sequenceOf(Kind kind) {
    return switch (kind) {
      case CLAIM -> claims;
      case SETTLE -> settlements;
      case RENEW -> renewals;
    };
  }

  // The jitter keeps queues and workers that started together from asking together.
  private long nextPoll(long now) {
    return now + (long) (pollInterval * ThreadLocalRandom.current().nextDouble(0.5, 1.5));
  }
}
