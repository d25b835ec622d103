package dev.sluice.okq;

import dev.sluice.api.RedisUnavailableException;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The few threads that talk to Redis for all connections, so that no event loop waits for it. */
@SuppressWarnings("FutureReturnValueIgnored") // Each task reports or logs its own failure.
final class RedisThreads {
  private static final Logger LOG = LoggerFactory.getLogger(RedisThreads.class);
  private static final int THREADS = 8;

  private record Outage(RedisUnavailableException error, long seenAt) {}

  private final ScheduledThreadPoolExecutor pool =
      new ScheduledThreadPoolExecutor(
          THREADS, new DefaultThreadFactory("sluice-okq", true), (late, closed) -> {});
  private volatile @Nullable Outage outage;

  RedisThreads() {
    pool.setRemoveOnCancelPolicy(true);
  }

  /**
   * Runs work that needs Redis. If Redis is found to be away while the work waits for a thread, it
   * fails unstarted: a thousand clients must not each sit through their own retries in turn.
   */
  <R> CompletableFuture<R> submit(Supplier<CompletableFuture<R>> work) {
    long submittedAt = System.nanoTime();
    return CompletableFuture.supplyAsync(
            () -> {
              Outage last = outage;
              if (last != null && last.seenAt() - submittedAt > 0) {
                throw last.error();
              }
              try {
                return work.get();
              } catch (RedisUnavailableException e) {
                noteOutage(e);
                throw e;
              }
            },
            pool)
        .thenCompose(result -> result);
  }

  /** {@link #submit} for work that has no result. */
  CompletableFuture<?> run(Runnable work) {
    return submit(
        () -> {
          work.run();
          return CompletableFuture.completedFuture(true);
        });
  }

  void noteOutage(RedisUnavailableException error) {
    outage = new Outage(error, System.nanoTime());
  }

  Future<?> after(Duration delay, Runnable task) {
    return pool.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  void every(Duration interval, Runnable task) {
    pool.scheduleWithFixedDelay(
        logged(task), interval.toNanos(), interval.toNanos(), TimeUnit.NANOSECONDS);
  }

  void close() {
    pool.shutdownNow();
    try {
      pool.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("Background work of the okq server failed", e);
      }
    };
  }
}
