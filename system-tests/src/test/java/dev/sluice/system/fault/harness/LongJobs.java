package dev.sluice.system.fault.harness;

import dev.sluice.api.Delivery;
import dev.sluice.api.Queue;
import dev.sluice.core.Redis;
import dev.sluice.system.fault.Fixtures;
import java.time.Duration;
import java.util.List;

/**
 * Jobs that run until the harness lets them end, and so outlast any grace period. They have queues
 * of their own, where nothing but a deploy can count a failure or lose a lease.
 */
final class LongJobs {
  private static final String PREFIX = "long-";

  /** Long enough for a busy machine not to lose one. */
  private static final Duration LEASE = Duration.ofSeconds(10);

  private static final String THROWS_THE_INTERRUPT = "throws";
  private static final String WRAPS_THE_INTERRUPT = "wraps";

  private int lastFinishedDeploy;

  /** One queue of each style. */
  static List<Queue<String>> openQueues(Redis redis) {
    return Fixtures.STYLES.stream()
        .map(style -> Fixtures.open(redis, PREFIX + style, style, given -> given.withLease(LEASE)))
        .toList();
  }

  /** The jobs that each queue gets for a deploy. Deploys are numbered from 1. */
  static List<String> payloads(int deploy) {
    return List.of(deploy + " " + THROWS_THE_INTERRUPT, deploy + " " + WRAPS_THE_INTERRUPT);
  }

  static boolean isLong(Delivery<String> job) {
    return job.queue().startsWith(PREFIX);
  }

  synchronized void run(Delivery<String> job) throws InterruptedException {
    String[] words = job.payload().split(" ", 2);
    try {
      while (lastFinishedDeploy < Integer.parseInt(words[0])) {
        wait();
      }
    } catch (InterruptedException e) {
      if (words[1].equals(WRAPS_THE_INTERRUPT)) {
        throw new IllegalStateException("Interrupted, as a database driver would report it", e);
      }
      throw e;
    }
  }

  /** Lets the jobs of this deploy end in this process. */
  synchronized void finish(int deploy) {
    lastFinishedDeploy = deploy;
    notifyAll();
  }
}
