package dev.sluice.benchmarks.measure;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Checks that each job arrives, once. Safe for many threads. */
public final class Tally {
  /** How long nothing may happen before a run counts as failed. */
  public static final Duration PATIENCE = Duration.ofSeconds(60);

  private static final long POLL_NANOS = 100_000;

  private final Jobs jobs;
  private final int untimed;
  private final boolean[] seen;
  private final AtomicInteger arrivals = new AtomicInteger();
  private final CountDownLatch complete = new CountDownLatch(1);
  private volatile long endOfUntimedPart;

  public Tally(Jobs jobs) {
    this.jobs = jobs;
    untimed = Workload.untimed(jobs);
    seen = new boolean[jobs.count()];
  }

  /** Runs a consumer on so many threads, checks what arrived, and returns the nanoseconds. */
  public static long ofThreads(Jobs jobs, int threads, Consumer<Tally> consumer) throws Exception {
    Tally tally = new Tally(jobs);
    Work all = () -> Work.onThreads(threads, () -> consumer.accept(tally));
    long nanos = all.nanos();
    tally.verify();
    return nanos;
  }

  public void arrived(byte[] payload) {
    seen[jobs.idOf(payload)] = true;
    int arrival = arrivals.incrementAndGet();
    if (arrival == untimed) {
      endOfUntimedPart = System.nanoTime();
    }
    if (arrival == seen.length) {
      complete.countDown();
    }
  }

  /** When the last of the jobs arrived that a {@link Workload} leaves untimed. */
  public long endOfUntimedPart() {
    return endOfUntimedPart;
  }

  /** Polls a count closely, since a clock stops when it reaches zero. */
  public static void awaitNone(String what, LongSupplier count) {
    long start = System.nanoTime();
    for (long left = count.getAsLong(); left > 0; left = count.getAsLong()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IllegalStateException("There are still " + left + " " + what);
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  /** Waits for as many arrivals as there are jobs, for as long as they keep coming. */
  public void await() throws InterruptedException {
    int before = 0;
    while (!complete.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      if (arrivals.get() == before) {
        verify();
      }
      before = arrivals.get();
    }
  }

  public void verify() {
    int count = arrivals.get();
    long missing = IntStream.range(0, seen.length).filter(id -> !seen[id]).count();
    if (missing > 0 || count != seen.length) {
      throw new IllegalStateException(
          "Of " + seen.length + " jobs, " + missing + " never came, in " + count + " arrivals");
    }
  }
}
