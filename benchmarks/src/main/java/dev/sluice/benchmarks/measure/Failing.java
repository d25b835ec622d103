package dev.sluice.benchmarks.measure;

import java.time.Duration;

/** A contender whose jobs can be made to fail, as all do when a database is down. */
public interface Failing extends Contender {
  /** How deep in its own calls a handler throws. */
  int FRAMES = 80;

  /** Long enough for no job to run twice. */
  Duration RETRY_AFTER = Duration.ofHours(1);

  /** Stores jobs that will be tried again after {@link #RETRY_AFTER} if they fail. */
  void pushRetryable(Jobs jobs) throws Exception;

  /**
   * Fails each stored job once, always with the same trace.
   *
   * @return the nanoseconds until the last failure was stored
   */
  long failAll(Jobs jobs, int concurrency) throws Exception;
}
