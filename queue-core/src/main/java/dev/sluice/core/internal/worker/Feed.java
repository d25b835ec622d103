package dev.sluice.core.internal.worker;

import dev.sluice.api.QueueOptions;
import dev.sluice.core.internal.Threads;
import dev.sluice.core.internal.link.CallSequence;
import dev.sluice.core.internal.queue.QueueComponents;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Presence;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.WakeUps;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A worker's dealings with one queue: what it holds, owes and waits for. Only the dispatcher uses
 * it.
 */
final class Feed<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Feed.class);

  final QueueComponents<T> components;
  final int weight;
  final @Nullable Duration handlerTimeout;
  final Held<T> held = new Held<>();

  /** Claims so far, divided by the weight. The feed that is furthest behind has the next turn. */
  double share;

  boolean mayHaveItems = true;
  boolean paused;

  private final Presence consumer;
  private final Duration pollInterval;
  private final CallSequence lane = new CallSequence();
  private final AtomicBoolean signalled = new AtomicBoolean();
  private final WakeUps wakeUps;
  private final Deque<Settlement> settlements = new ArrayDeque<>();
  private final Deque<Task<T>> renewals = new ArrayDeque<>();

  /** An exchange whose reply never came. Redis may have run it, so it is repeated as it was. */
  private @Nullable Exchange unanswered;

  private long dueAt = Nanos.NEVER;
  private long renewAt = Nanos.NEVER;
  private long retryAt;
  private int failures;

  Feed(
      QueueComponents<T> components,
      int weight,
      Presence consumer,
      @Nullable Duration handlerTimeout,
      Duration pollInterval,
      Runnable onSignal) {
    this.components = components;
    this.weight = weight;
    this.consumer = consumer;
    this.handlerTimeout =
        handlerTimeout != null
            ? handlerTimeout
            : components.options().handlerTimeout().orElse(null);
    this.pollInterval = pollInterval;
    this.wakeUps =
        new WakeUps(
            components.context(),
            components.store(),
            () -> {
              signalled.set(true);
              onSignal.run();
            });
  }

  /** Takes in wake-ups and the passing of time. */
  void update(long now) {
    if (signalled.getAndSet(false)) {
      mayHaveItems = true;
      // A wake-up shows that Redis is back; but the queue itself may be what fails.
      retryAt = Math.min(retryAt, now + TimeUnit.MILLISECONDS.toNanos(200));
    }
    mayHaveItems |= now >= dueAt;
    if (now >= renewAt && renewals.isEmpty()) {
      renewals.addAll(held.all());
      renewAt = held.isEmpty() ? Nanos.NEVER : nextRenewal(now);
    }
  }

  boolean isReachable(long now) {
    return now >= retryAt;
  }

  /** Whether Redis has yet to hear of something. */
  boolean owes() {
    return unanswered != null || !settlements.isEmpty() || !renewals.isEmpty();
  }

  /** Whether an outcome would be lost if the worker stopped now. */
  boolean owesOutcomes() {
    return !settlements.isEmpty() || (unanswered != null && !unanswered.settlements().isEmpty());
  }

  /** Whether items are on their way back, which newly claimed ones must not overtake. */
  boolean isHandingBack() {
    return settlements.stream()
        .anyMatch(settlement -> settlement.outcome().kind() == Outcome.Kind.RELEASE);
  }

  /** Whether a delay, lease or schedule is due, which needs an exchange even with no slot free. */
  boolean isDue(long now) {
    return now >= dueAt;
  }

  int failures() {
    return failures;
  }

  /** When it next needs the dispatcher, if nothing else happens. */
  long nextVisit(long now, boolean stopping) {
    return now < retryAt ? retryAt : Math.min(stopping ? Nanos.NEVER : dueAt, renewAt);
  }

  /** Takes in a task that has ended, with {@code outcome} or with nothing left to tell. */
  void finished(Task<T> task, @Nullable Outcome outcome) {
    if (!held.remove(task) || outcome == null) {
      return;
    }
    if (components.holdsItems()) {
      settlements.add(new Settlement(task.claim(), outcome));
    } else {
      consumer.settled(1, outcome.kind() == Outcome.Kind.ACK ? 1 : 0);
      components.settled(outcome, true);
    }
  }

  /** Settles, renews and claims up to {@code wanted} items, in one round trip. */
  List<Task<T>> exchange(int wanted, boolean acceptsSuspect) {
    Exchange exchange = unanswered != null ? unanswered : nextExchange(wanted, acceptsSuspect);
    unanswered = exchange;
    long sentAt = Nanos.now();
    Exchange.Result result = components.store().exchange(exchange);
    unanswered = null;
    failures = 0;
    noteRefusals(exchange, result.refused());
    paused = result.paused();
    if (exchange.maxItems() > 0) {
      mayHaveItems = result.more();
      wakeUps.after(result);
    } else {
      mayHaveItems |= result.more();
    }
    long poll = (long) (pollInterval.toNanos() * ThreadLocalRandom.current().nextDouble(0.5, 1.5));
    dueAt =
        Math.min(
            Nanos.now() + poll,
            result.nextDue() == null ? Nanos.NEVER : Nanos.after(result.nextDue()));
    return hold(result.claims(), sentAt);
  }

  void failed(boolean stopping) {
    failures++;
    retryAt = Nanos.after(Threads.backOff(stopping ? Math.min(failures, 2) : failures));
    // Wake-ups may be lost as well, so it asks again by itself.
    mayHaveItems = true;
  }

  void retryNoSoonerThan(long time) {
    retryAt = Math.max(retryAt, time);
  }

  void retryNow() {
    retryAt = 0;
  }

  void close() {
    wakeUps.close();
  }

  private Exchange nextExchange(int wanted, boolean acceptsSuspect) {
    List<Settlement> settling = take(settlements);
    List<Claim> renewing =
        take(renewals).stream()
            .filter(task -> task.heldAt >= 0 && !task.hasChosen())
            .map(Task::claim)
            .toList();
    // Items that go back must be back before the next are claimed, or those would overtake them.
    int maxItems = settlements.isEmpty() ? wanted : 0;
    QueueOptions options = components.options();
    return new Exchange(
        lane.next(),
        consumer.id(),
        settling,
        renewing,
        maxItems,
        options.lease(),
        true,
        acceptsSuspect,
        options.maxLostLeases());
  }

  private static <E> List<E> take(Deque<E> all) {
    List<E> some = new ArrayList<>(Math.min(all.size(), Exchange.MAX_ITEMS));
    while (!all.isEmpty() && some.size() < Exchange.MAX_ITEMS) {
      some.add(all.remove());
    }
    return some;
  }

  private void noteRefusals(Exchange exchange, Set<Claim> refused) {
    int acked = 0;
    for (Settlement settlement : exchange.settlements()) {
      boolean accepted = refused.isEmpty() || !refused.contains(settlement.claim());
      acked += accepted && settlement.outcome().kind() == Outcome.Kind.ACK ? 1 : 0;
      components.settled(settlement.outcome(), accepted);
    }
    consumer.settled(exchange.settlements().size(), acked);
    if (refused.isEmpty()) {
      return;
    }
    int lost =
        (int)
            exchange.settlements().stream()
                .filter(settlement -> refused.contains(settlement.claim()))
                .count();
    for (Task<T> task : held.all()) {
      if (refused.contains(task.claim())
          && !task.hasChosen()
          && task.revoke("The item's lease was lost")) {
        held.remove(task);
        consumer.settled(1, 0);
        components.settled(Outcome.RELEASE, false);
        lost++;
      }
    }
    if (lost > 0) {
      LOG.warn(
          "Queue \"{}\" refused the outcome or renewal of {} item(s): their lease was lost, or they were requeued or deleted",
          components.name(),
          lost);
    }
  }

  private List<Task<T>> hold(List<Claim> claims, long sentAt) {
    long now = Nanos.now();
    List<Task<T>> tasks = new ArrayList<>(claims.size());
    for (Claim claim : claims) {
      Task<T> task = new Task<>(this, consumer, claim, now);
      held.add(task);
      tasks.add(task);
    }
    consumer.took(claims.size());
    share += (double) claims.size() / weight;
    if (!claims.isEmpty() && components.holdsItems()) {
      renewAt = Math.min(renewAt, nextRenewal(sentAt));
    }
    return tasks;
  }

  // A third of the lease leaves time for one renewal to fail.
  private long nextRenewal(long from) {
    return from + components.options().lease().toNanos() / 3;
  }
}
