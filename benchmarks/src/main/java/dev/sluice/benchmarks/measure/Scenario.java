package dev.sluice.benchmarks.measure;

/** One kind of work, and the targets that Sluice has for it. */
public interface Scenario {
  String title();

  default int heapMegabytes() {
    return 2048;
  }

  /** Measures, and leaves its figures and checks on the bench. */
  void run(Bench bench) throws Exception;
}
