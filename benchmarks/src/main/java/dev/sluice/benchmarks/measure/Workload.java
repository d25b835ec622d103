package dev.sluice.benchmarks.measure;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The work of one worker on several queues.
 *
 * @param queues how many queues it serves
 * @param busy how many of them have jobs, each an equal share
 * @param sleepMillis how long a handler takes, or 0 for an empty one
 */
public record Workload(int queues, int busy, int sleepMillis) {
  /** How many jobs may run at once, over all queues. */
  public static final int SLOTS = 200;

  /** So many queues, all busy, with an empty handler. */
  public static Workload busy(int queues) {
    return new Workload(queues, queues, 0);
  }

  /** The first fifth of a run is not timed, since a real worker starts once and runs for days. */
  public static int untimed(Jobs jobs) {
    return jobs.count() / 5;
  }

  /** How long the whole run would take at the pace of its timed part. */
  public static long wholeRunNanos(Jobs jobs, long timedNanos) {
    return Math.round((double) timedNanos * jobs.count() / (jobs.count() - untimed(jobs)));
  }

  /** Names for one contender's queues. */
  public List<String> names(String contender) {
    String prefix = contender.replace(' ', '-') + "-" + queues + "-";
    return IntStream.range(0, queues).mapToObj(i -> prefix + i).toList();
  }

  /** The names of the busy queues, which are spread evenly among the others. */
  public List<String> busyNames(String contender) {
    List<String> all = names(contender);
    return IntStream.range(0, busy).mapToObj(i -> all.get(i * queues / busy)).toList();
  }
}
