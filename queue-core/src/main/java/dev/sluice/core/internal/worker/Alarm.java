package dev.sluice.core.internal.worker;

import static dev.sluice.core.internal.worker.WorkerLog.LOG;

import dev.sluice.core.internal.Nanos;
import java.time.Duration;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Calls a task, which must not block, at the earliest time that was asked for. Asking for a later
 * time does nothing and costs next to nothing, so the task has to ask again whenever it runs.
 */
final class Alarm {
  private static final Duration AFTER_AN_ERROR = Duration.ofMillis(100);

  private final Runnable task;
  private volatile long time = Nanos.NEVER;
  private @Nullable Future<?> scheduled;

  Alarm(Runnable task) {
    this.task = task;
  }

  void ringBy(long latest) {
    if (latest < time) {
      bringForward(latest);
    }
  }

  void ringSoon() {
    ringBy(Nanos.after(AFTER_AN_ERROR));
  }

  /** Turns it off for good: no time is earlier than the one that this sets. */
  synchronized void close() {
    time = Long.MIN_VALUE;
    cancel();
  }

  private synchronized void bringForward(long latest) {
    if (latest < time) {
      Future<?> next = SharedThreads.at(latest, this::ring);
      cancel();
      scheduled = next;
      time = latest;
    }
  }

  private void cancel() {
    if (scheduled != null) {
      scheduled.cancel(false);
    }
  }

  private void ring() {
    synchronized (this) {
      if (time == Long.MIN_VALUE) {
        return;
      }
      time = Nanos.NEVER;
    }
    try {
      task.run();
    } catch (Throwable e) {
      ringSoon();
      LOG.error("A worker met an error, and goes on", e);
    }
  }
}
