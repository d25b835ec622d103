package dev.sluice.benchmarks.measure;

import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Something to time, or to do on many threads. */
@FunctionalInterface
public interface Work {
  void run() throws Exception;

  default long nanos() throws Exception {
    long start = System.nanoTime();
    run();
    return System.nanoTime() - start;
  }

  /** Does the work on so many threads at once, and waits for all of them. */
  static void onThreads(int threads, Work work) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      Callable<Long> task = work::nanos;
      for (Future<Long> result : pool.invokeAll(Collections.nCopies(threads, task))) {
        result.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }
}
