package dev.sluice.benchmarks.scenario.latency;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Paced;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import java.time.Duration;

/** Jobs so far apart that each finds the worker idle. */
public final class PickupScenario implements Scenario {
  @Override
  public String title() {
    return "Pickup by an idle worker, 200 jobs a second";
  }

  @Override
  public int heapMegabytes() {
    return LatencyRace.HEAP_MEGABYTES;
  }

  @Override
  public void run(Bench bench) throws Exception {
    Paced released = Version.released().queue(bench);
    LatencyRace race =
        LatencyRace.run(bench, new Pace(bench.size(1000, 100), 200, Duration.ZERO), released);
    bench.check(Check.atMost("Idle pickup p50, to BullMQ's", race.toBullMq(50), 1));
    bench.check(Check.atMost("Idle pickup p99, to BullMQ's", race.toBullMq(99), 1));
    bench.check(Check.atMost("Idle pickup p50, to the release's", race.to(released, 50), 1));
  }
}
