package dev.sluice.benchmarks;

import java.time.Duration;

/** Jobs so far apart that each finds the worker idle. */
final class PickupScenario implements Scenario {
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
    LatencyRace race = LatencyRace.run(bench, new Pace(bench.size(1000, 100), 200, Duration.ZERO));
    bench.check(Check.atMost("Idle pickup p50, to BullMQ's", race.p50Ratio(), 1));
    bench.check(Check.atMost("Idle pickup p99, to BullMQ's", race.p99Ratio(), 1));
  }
}
