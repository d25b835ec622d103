package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** Whether a worker keeps every slot busy when each of many queues needs only a few jobs. */
public final class SlowHandlersScenario implements Scenario {
  private static final Workload WORKLOAD = new Workload(50, 50, 20);
  private static final double IDEAL_PER_SECOND = Workload.SLOTS * 1000.0 / WORKLOAD.sleepMillis();

  @Override
  public String title() {
    return "50 busy queues 1 ms away, 20 ms handlers";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Network network = new Network(bench);
    List<Figure> rates =
        network.race(
            Duration.ofMillis(bench.size(1500, 1000)),
            network.sluice(Version.today(), WORKLOAD),
            network.sluice(Version.released(), WORKLOAD),
            network.bullMq(WORKLOAD));
    double share = rates.get(0).median() / IDEAL_PER_SECOND;
    bench.check(Check.atLeast(title() + ": rate, to the ideal 10,000 a second", share, 0.9));
  }
}
