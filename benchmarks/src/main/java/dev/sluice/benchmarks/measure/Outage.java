package dev.sluice.benchmarks.measure;

import java.time.Duration;
import java.util.List;

/** A worker on a Cluster, seen from outside while one of the nodes stops answering. */
public interface Outage extends AutoCloseable {
  /** How long each job of the two busy queues takes. */
  int HANDLER_MILLIS = 20;

  /**
   * Where the worker's queues are.
   *
   * @param seeds the Cluster's addresses
   * @param healthy a busy queue on a node that keeps answering
   * @param longJobs a queue on such a node, whose few jobs last until the end
   * @param frozen a busy queue on the node that stops
   * @param lease the lease of all three
   */
  record Layout(
      List<String> seeds, String healthy, String longJobs, String frozen, Duration lease) {}

  /** Fills the healthy queue, starts the worker, and waits until the long jobs run. */
  void start(int jobs) throws Exception;

  /** Fills the queue on the node that will stop. */
  void fillFrozenQueue(int jobs);

  /** How many jobs of the healthy queue have run so far. */
  long healthyJobsDone();

  /** How many leases the healthy queue and that of the long jobs have lost so far. */
  long lostLeases();

  @Override
  void close();
}
