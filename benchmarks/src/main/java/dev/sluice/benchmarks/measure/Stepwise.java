package dev.sluice.benchmarks.measure;

/** A contender whose calls can each carry one job, which shows what a call itself costs. */
public interface Stepwise extends Contender {
  /** Stores the jobs one by one, from so many threads. */
  void pushSingly(Jobs jobs, int threads) throws Exception;

  /** Claims and acknowledges the stored jobs one by one, and checks that each arrives once. */
  void pullSingly(Jobs jobs) throws Exception;
}
