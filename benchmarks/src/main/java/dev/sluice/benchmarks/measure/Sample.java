package dev.sluice.benchmarks.measure;

import java.util.concurrent.Callable;

/** One timed run. */
public record Sample(int jobs, long nanos, double redisMicros) {
  /** Runs work that returns how many nanoseconds of it count. */
  public static Sample of(Bench bench, int jobs, Callable<Long> work) throws Exception {
    double before = bench.cpuMicros();
    long nanos = work.call();
    return new Sample(jobs, nanos, bench.cpuMicros() - before);
  }

  /** Runs work that counts from its start to its end. */
  public static Sample timing(Bench bench, int jobs, Work work) throws Exception {
    return of(bench, jobs, work::nanos);
  }

  public double perSecond() {
    return jobs * 1e9 / nanos;
  }

  public double redisMicrosPerJob() {
    return redisMicros / jobs;
  }
}
