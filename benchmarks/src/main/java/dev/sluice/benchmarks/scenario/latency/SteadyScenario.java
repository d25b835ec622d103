package dev.sluice.benchmarks.scenario.latency;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import java.time.Duration;

/** The time from push to handler under constant load. */
public final class SteadyScenario implements Scenario {
  @Override
  public String title() {
    return "Push to handler start, 5,000 jobs a second";
  }

  @Override
  public int heapMegabytes() {
    return LatencyRace.HEAP_MEGABYTES;
  }

  @Override
  public void run(Bench bench) throws Exception {
    LatencyRace race =
        LatencyRace.run(bench, new Pace(bench.size(5000, 2500), 5000, Duration.ZERO));
    bench.check(Check.atMost("p99 at 5,000 a second, to BullMQ's", race.toBullMq(99), 1));
  }
}
