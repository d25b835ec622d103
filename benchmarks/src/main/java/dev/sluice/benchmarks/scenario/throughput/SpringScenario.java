package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.JsonWorker;
import dev.sluice.benchmarks.contender.SpringWorker;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** What the starter costs, with job types and an interceptor, where it weighs the most. */
public final class SpringScenario implements Scenario {
  @Override
  public String title() {
    return "Drain through the Spring Boot starter, empty handler";
  }

  @Override
  public void run(Bench bench) throws Exception {
    List<Figure> rates =
        new Race(bench)
            .brief()
            .lasting(Duration.ofMillis(bench.size(400, 100)))
            .run(
                Entry.drain(bench, new JsonWorker(bench)),
                Entry.drain(bench, new SpringWorker(bench)));
    bench.check(
        Check.atLeast(
            "Drain rate of typed jobs through the starter, to a plain JSON worker",
            rates.get(1).over(rates.get(0)),
            0.7));
  }
}
