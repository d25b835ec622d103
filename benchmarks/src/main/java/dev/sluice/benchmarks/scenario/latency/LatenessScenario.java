package dev.sluice.benchmarks.scenario.latency;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import java.time.Duration;

/** How long after its due time a delayed job starts. */
public final class LatenessScenario implements Scenario {
  @Override
  public String title() {
    return "Lateness of jobs delayed by 100 ms, 185 a second";
  }

  @Override
  public int heapMegabytes() {
    return LatencyRace.HEAP_MEGABYTES;
  }

  @Override
  public void run(Bench bench) throws Exception {
    // At this rate no job falls due just as a push wakes the worker anyway.
    Pace pace = new Pace(bench.size(200, 60), 185, Duration.ofMillis(100));
    LatencyRace race = LatencyRace.run(bench, pace);
    bench.check(Check.atMost("Lateness of a delayed job p99, to BullMQ's", race.toBullMq(99), 1));
  }
}
