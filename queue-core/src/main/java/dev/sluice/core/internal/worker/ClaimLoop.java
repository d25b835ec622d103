package dev.sluice.core.internal.worker;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.Worker;
import dev.sluice.core.internal.Threads;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Presence;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The dispatcher's round: collect what has finished, tell Redis, claim more, and sleep when idle.
 */
final class ClaimLoop<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final long LATE = TimeUnit.SECONDS.toNanos(1);
  private static final long EMPTY_CHECK = TimeUnit.MILLISECONDS.toNanos(200);

  private final List<Feed<T>> feeds;
  private final Turns<T> turns;
  private final Slots<T> slots;
  private final Presence consumer;
  private final BooleanSupplier abandoned;
  private volatile @Nullable Throwable failure;
  private boolean stopping;
  private boolean heldSuspect;
  private long emptyCheckAt;
  private int callsUnanswered;

  ClaimLoop(List<Feed<T>> feeds, Slots<T> slots, Presence consumer, BooleanSupplier abandoned) {
    this.feeds = feeds;
    this.turns = new Turns<>(feeds);
    this.slots = slots;
    this.consumer = consumer;
    this.abandoned = abandoned;
  }

  /**
   * Does what there is to do now, and returns when to come again, unless a handler or a wake-up
   * calls.
   */
  long round() {
    long now = Nanos.now();
    slots.takeFinished().forEach(task -> task.feed.finished(task, task.outcome));
    if (stopping || slots.isStalled(now)) {
      handBack(task -> true);
    }
    slots.callUpRunner();
    boolean holdsSuspect = holdsSuspect();
    for (Feed<T> feed : feeds) {
      feed.update(now);
      // A claim may have stopped at a suspect, which the worker can now take.
      feed.mayHaveItems |= heldSuspect && !holdsSuspect;
    }
    heldSuspect = holdsSuspect;
    // Before the room: if waiting items leave none, this must have seen them, to come again soon.
    long next = slots.nextChange(now);
    Slots.Room room = slots.room(now);
    Feed<T> turn = stopping ? null : turns.next(room, now);
    int wanted = turn == null ? 0 : turns.wanted(turn, room, now);
    for (Feed<T> feed : feeds) {
      boolean hasTurn = feed.equals(turn);
      if (feed.isReachable(now)
          && (hasTurn || feed.owes() || (turn == null && !stopping && feed.isDue(now)))) {
        visit(feed, hasTurn ? wanted : 0);
        next = now;
      }
      next = Math.min(next, feed.nextVisit(now, stopping));
    }
    return next;
  }

  void stopClaiming() {
    if (!stopping) {
      stopping = true;
      feeds.forEach(Feed::retryNow);
    }
  }

  /**
   * Whether nothing runs and Redis knows every outcome. A claim that went unanswered is given up
   * once it has failed again: what it may have claimed comes back when its lease ends.
   */
  boolean isDrained() {
    return slots.isIdle()
        && feeds.stream()
            .noneMatch(feed -> feed.owesOutcomes() || (feed.owes() && feed.failures() < 2));
  }

  /**
   * Whether the queues have nothing left to do. It asks Redis only when idle, and not too often.
   */
  boolean areQueuesEmpty() {
    long now = Nanos.now();
    if (now < emptyCheckAt || !slots.isIdle() || feeds.stream().anyMatch(Feed::owes)) {
      return false;
    }
    emptyCheckAt = now + EMPTY_CHECK;
    return feeds.stream().allMatch(feed -> feed.components.admin().stats().total() == 0);
  }

  long nextEmptyCheck() {
    return Math.max(emptyCheckAt, Nanos.now() + EMPTY_CHECK / 10);
  }

  int failuresInARow() {
    int most = callsUnanswered;
    for (Feed<T> feed : feeds) {
      most = Math.max(most, feed.failures());
    }
    return most;
  }

  @Nullable Throwable failure() {
    return failure;
  }

  private void visit(Feed<T> feed, int wanted) {
    if (abandoned.getAsBoolean()) {
      return;
    }
    try {
      consumer.register();
      long sentAt = Nanos.now();
      List<Task<T>> tasks = feed.exchange(wanted, !holdsSuspect());
      callsUnanswered = 0;
      heldSuspect |= feed.held.hasSuspect();
      long roundTrip = Nanos.now() - sentAt;
      if (feed.components.holdsItems()
          && !tasks.isEmpty()
          && (stopping || feed.isHandingBack() || outlastedLease(feed, roundTrip))) {
        tasks.forEach(ClaimLoop::release);
      } else {
        slots.add(tasks, roundTrip);
      }
      if (feed.paused) {
        handBack(task -> task.feed.equals(feed));
      }
      if (failure != null && failuresInARow() == 0) {
        failure = null;
        LOG.info("Worker \"{}\" has reached Redis again", consumer.id());
      }
    } catch (Throwable e) {
      feed.failed(stopping);
      // What keeps one queue from its server keeps all, except on a Cluster.
      if (e instanceof RedisUnavailableException
          && !stopping
          && !feed.components.context().link().isCluster()) {
        long retryAt = Nanos.after(Threads.backOff(++callsUnanswered));
        feeds.forEach(each -> each.retryNoSoonerThan(retryAt));
      }
      if (failure == null) {
        LOG.warn(
            "Worker \"{}\" can't serve queue \"{}\", and keeps trying: {}",
            consumer.id(),
            feed.components.name(),
            e.toString());
      }
      failure = e;
    }
  }

  /**
   * Gives unstarted items back, with no attempt counted. Those of an at-most-once queue have to
   * run.
   */
  private void handBack(Predicate<Task<T>> which) {
    slots
        .takeWaiting(task -> task.components().holdsItems() && which.test(task))
        .forEach(ClaimLoop::release);
  }

  /** A reply that took longer than the lease, as across a freeze, holds nothing for sure. */
  private boolean outlastedLease(Feed<T> feed, long roundTrip) {
    Duration lease = feed.components.options().lease();
    boolean late = roundTrip > Math.max(LATE, lease.toNanos());
    if (late) {
      LOG.warn(
          "Worker \"{}\" hands back a claim on queue \"{}\": it took {} ms to arrive, and the lease is {} ms",
          consumer.id(),
          feed.components.name(),
          TimeUnit.NANOSECONDS.toMillis(roundTrip),
          lease.toMillis());
    }
    return late;
  }

  private static <T> void release(Task<T> task) {
    task.feed.finished(task, task.close() ? Outcome.RELEASE : null);
  }

  private boolean holdsSuspect() {
    for (Feed<T> feed : feeds) {
      if (feed.held.hasSuspect()) {
        return true;
      }
    }
    return false;
  }
}
