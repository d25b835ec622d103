package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** What empty queues cost the busy ones of the same worker. */
public final class QuietQueuesScenario implements Scenario {
  private static final Workload ALONE = Workload.busy(10);
  private static final Workload AMONG_MANY = new Workload(1000, 10, 0);

  @Override
  public String title() {
    return "1,000 queues 1 ms away, 10 of them busy";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Network network = new Network(bench);
    Version today = Version.today();
    Version released = Version.released();
    List<Figure> rates =
        network.race(
            Duration.ofMillis(bench.size(600, 400)),
            network.sluice(today, AMONG_MANY).with("10 of 1,000"),
            network.sluice(today, ALONE).with("10 alone"),
            network.sluice(released, AMONG_MANY).with("10 of 1,000"),
            network.sluice(released, ALONE).with("10 alone"));
    String name = title() + ": rate, to that with those 10 alone";
    bench.check(Check.atLeast(name, rates.get(0).over(rates.get(1)), 0.8));
  }
}
