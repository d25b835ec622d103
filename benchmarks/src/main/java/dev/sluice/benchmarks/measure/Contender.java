package dev.sluice.benchmarks.measure;

/** A way to queue jobs in Redis. */
public interface Contender {
  String name();

  /** Makes an empty queue, in a Redis that has just been emptied. */
  default void open() throws Exception {}

  /** Stores the jobs by the contender's bulk call. */
  void pushAll(Jobs jobs) throws Exception;

  /** How many jobs are stored and not yet acknowledged. */
  long depth() throws Exception;

  /**
   * Runs an empty handler on the stored jobs, and checks that each arrives once.
   *
   * @return the nanoseconds until the last acknowledgement was stored
   */
  long drain(Jobs jobs, int concurrency) throws Exception;

  default void expectDepth(long expected) throws Exception {
    long depth = depth();
    if (depth != expected) {
      throw new IllegalStateException(name() + " holds " + depth + " jobs, not " + expected);
    }
  }
}
