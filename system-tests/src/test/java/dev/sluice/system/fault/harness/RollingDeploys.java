package dev.sluice.system.fault.harness;

import static dev.sluice.system.fault.Fixtures.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Queue;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Redis;
import dev.sluice.system.fault.Fixtures;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Replaces the workers one by one while {@link LongJobs} run, and notes what that did to jobs. */
final class RollingDeploys {
  /** What an orderly shutdown must never do to a job. */
  enum Harm {
    /** Redis still had it as the worker's after the worker's process had ended. */
    WAITED_FOR_ITS_LEASE,
    LOST_LEASE_COUNTED,
    FAILURE_COUNTED,
    DIED,
    /** It left its queue without an acknowledgement. */
    NOT_ACKNOWLEDGED
  }

  private final Setup setup;
  private final Servers servers;
  private final List<Member> workers;
  private final Map<Harm, Set<String>> harms = new EnumMap<>(Harm.class);
  private int deploys;

  RollingDeploys(Setup setup, Servers servers, List<Member> workers) {
    this.setup = setup;
    this.servers = servers;
    this.workers = workers;
  }

  /** The queues in which each harm was done, over all deploys so far. */
  Map<Harm, Set<String>> harms() {
    return harms;
  }

  void deploy() {
    List<String> jobs = LongJobs.payloads(++deploys);
    // A worker that can't reach Redis can hand nothing back, and that is not the deploy's doing.
    try (Redis redis = servers.calmAndConnect()) {
      List<Queue<String>> longQueues = LongJobs.openQueues(redis);
      List<Queue<String>> allQueues = new ArrayList<>(longQueues);
      allQueues.addAll(Setup.openQueues(redis, setup.queuesPerStyle(), Node::options));
      longQueues.forEach(queue -> queue.pushAll(jobs));

      Set<String> cutOff = new HashSet<>();
      for (Member worker : workers) {
        for (Queue<String> queue : longQueues) {
          eventually().until(() -> queue.admin().stats(), now -> now.inFlight() == now.total());
        }
        cutOff.addAll(heldBy(worker, longQueues));
        worker.stop();
        heldBy(worker, allQueues).forEach(queue -> note(Harm.WAITED_FOR_ITS_LEASE, true, queue));
        worker.start();
        eventually().until(worker::isSettled);
      }
      assertThat(cutOff).as("queues whose jobs the deploy cut off").hasSameSizeAs(longQueues);

      workers.forEach(worker -> worker.finishLongJobs(deploys));
      longQueues.forEach(queue -> judge(Fixtures.drained(queue), (long) deploys * jobs.size()));
    }
  }

  private void judge(QueueStats stats, long pushed) {
    note(Harm.LOST_LEASE_COUNTED, stats.totals().lostLeases() > 0, stats.name());
    note(Harm.FAILURE_COUNTED, stats.totals().failed() > 0, stats.name());
    note(Harm.DIED, stats.dead() > 0, stats.name());
    note(Harm.NOT_ACKNOWLEDGED, stats.totals().acked() + stats.dead() != pushed, stats.name());
  }

  private void note(Harm harm, boolean done, String queue) {
    if (done) {
      harms.computeIfAbsent(harm, unused -> new TreeSet<>()).add(queue);
    }
  }

  /** The names of the queues in which the worker holds a job. */
  private static List<String> heldBy(Member worker, List<Queue<String>> queues) {
    return queues.stream()
        .filter(
            queue ->
                queue.admin().stats().holders().stream()
                    .anyMatch(holder -> holder.consumer().equals(worker.id()) && holder.held() > 0))
        .map(Queue::name)
        .toList();
  }
}
