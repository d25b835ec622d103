package dev.sluice.outbox.internal.relay;

import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Decides when a {@link QueueRelay} runs, and runs it on one thread at a time. */
final class QueueTask {
  private static final long FIRST_LOOK_NANOS = Duration.ofMillis(5).toNanos();
  private static final long UNUSED_NANOS = Duration.ofMinutes(10).toNanos();

  private final QueueRelay relay;
  private final ScheduledExecutorService threads;
  private final long pollNanos;

  /** Whether the relay is running, is about to, or is in a pause. */
  private boolean active;

  private boolean wokenWhileActive;
  private long activeAt = System.nanoTime();
  private boolean expectsCommit;
  private boolean isLookScheduled;
  private long insertedAt;

  QueueTask(QueueRelay relay, ScheduledExecutorService threads, Duration pollInterval) {
    this.relay = relay;
    this.threads = threads;
    this.pollNanos = pollInterval.toNanos();
  }

  QueueRelay relay() {
    return relay;
  }

  /** Has the queue's rows read, beginning after this call. */
  synchronized void wake() {
    if (active) {
      wokenWhileActive = true;
    } else {
      active = true;
      schedule(this::run, 0);
    }
  }

  /** JDBC doesn't tell of a commit, so this looks for it soon, and then less and less often. */
  synchronized void expectCommit() {
    expectsCommit = true;
    insertedAt = System.nanoTime();
    if (!isLookScheduled) {
      isLookScheduled = true;
      schedule(this::lookForCommit, FIRST_LOOK_NANOS);
    }
  }

  synchronized void committed() {
    expectsCommit = false;
    wake();
  }

  /** Lets a queue with no more rows clear its tokens out of Redis. */
  synchronized void wakeToForget() {
    if (!active && relay.hasTokensToForget()) {
      wake();
    }
  }

  synchronized boolean isUnused() {
    return !active && System.nanoTime() - activeAt > UNUSED_NANOS;
  }

  private synchronized void lookForCommit() {
    long waited = System.nanoTime() - insertedAt;
    isLookScheduled = expectsCommit && waited < pollNanos;
    if (expectsCommit) {
      wake();
    }
    if (isLookScheduled) {
      schedule(this::lookForCommit, Math.max(FIRST_LOOK_NANOS, waited));
    }
  }

  private void run() {
    synchronized (this) {
      wokenWhileActive = false;
    }
    QueueRelay.Next next = new QueueRelay.Next(Duration.ofNanos(pollNanos), true);
    try {
      next = relay.relayPage();
    } finally {
      // Even after an Error the queue must not stay marked as active.
      boolean hasMore = next.hasMore();
      if (next.pause().isZero()) {
        goOn(hasMore);
      } else {
        schedule(() -> goOn(hasMore), next.pause().toNanos());
      }
    }
  }

  private synchronized void goOn(boolean hasMore) {
    activeAt = System.nanoTime();
    active = hasMore || wokenWhileActive;
    if (active) {
      // Going to the back of the line gives other queues their turn.
      schedule(this::run, 0);
    }
  }

  private void schedule(Runnable step, long nanos) {
    var unused = threads.schedule(step, nanos, TimeUnit.NANOSECONDS);
  }
}
