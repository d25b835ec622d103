package dev.sluice.core.internal;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Named threads and waits that leave an interrupt in place. */
public final class Threads {
  private Threads() {}

  /** Makes daemon threads called {@code sluice-NAME-1} and so on. */
  public static ThreadFactory daemons(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, "sluice-" + name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Sleeps, and returns false if an interrupt cut the sleep short. */
  public static boolean sleep(Duration time) {
    try {
      TimeUnit.NANOSECONDS.sleep(time.toNanos());
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Waits for a latch until a time of {@link Nanos}, whatever interrupts come. */
  public static void await(CountDownLatch latch, long deadline) {
    boolean interrupted = false;
    while (latch.getCount() > 0 && Nanos.now() < deadline) {
      try {
        var unused = latch.await(deadline - Nanos.now(), TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** The wait after so many failures in a row: it doubles from about 100 ms to 30 seconds. */
  public static Duration backOff(int failures) {
    long millis = Math.min(30_000, 50L << Math.min(failures, 10));
    return Duration.ofMillis(millis - ThreadLocalRandom.current().nextLong(millis / 4));
  }
}
