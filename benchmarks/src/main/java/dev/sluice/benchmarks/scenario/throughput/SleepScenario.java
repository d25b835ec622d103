package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** Whether a worker keeps every slot busy when handlers wait, as they do on a network. */
public final class SleepScenario implements Scenario {
  private static final int SLOTS = 200;
  private static final int MILLIS = 10;
  private static final int IDEAL_PER_SECOND = SLOTS * 1000 / MILLIS;

  @Override
  public String title() {
    return "Handlers that sleep 10 ms, concurrency 200";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    // Each run starts 200 threads, which takes some 50 ms, so the runs are long.
    List<Figure> rates =
        new Race(bench)
            .lasting(Duration.ofMillis(bench.size(5000, 1000)))
            .run(
                Entry.drain(
                    bench, sluice, Jobs.USUAL_BYTES, jobs -> sluice.drain(jobs, SLOTS, MILLIS)));
    double share = rates.get(0).median() / IDEAL_PER_SECOND;
    bench.check(
        Check.atLeast("Rate with 10 ms handlers, to the ideal 20,000 a second", share, 0.95));
  }
}
