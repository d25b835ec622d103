package dev.sluice.benchmarks.measure;

/** A contender that keeps its finished jobs. Each job's result is a copy of its payload. */
public interface Answering extends Contender {
  /**
   * Has one caller push a job and wait for its result, job after job, while a worker runs.
   *
   * @return the nanoseconds that each took
   */
  long[] pushAndAwait(Jobs jobs, int concurrency) throws Exception;
}
