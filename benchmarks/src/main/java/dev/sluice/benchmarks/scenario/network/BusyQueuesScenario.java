package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** Whether round trips hold back a worker with an empty handler. */
public final class BusyQueuesScenario implements Scenario {
  private final int queues;

  public BusyQueuesScenario(int queues) {
    this.queues = queues;
  }

  @Override
  public String title() {
    return subject() + ", empty handler";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Network network = new Network(bench);
    Workload workload = Workload.busy(queues);
    List<Figure> rates =
        network.race(
            Duration.ofMillis(bench.size(600, 400)),
            network.sluice(Version.today(), workload),
            network.sluice(Version.released(), workload),
            network.bullMq(workload));
    Figure today = rates.get(0);
    bench.check(Check.atLeast(subject() + ": rate, to BullMQ's", today.over(rates.get(2)), 10));
    bench.check(Check.atLeast(subject() + ": rate, to the release's", today.over(rates.get(1)), 1));
  }

  private String subject() {
    return (queues == 1 ? "One busy queue" : queues + " busy queues") + " 1 ms away";
  }
}
