package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** A drain where bytes count for more than round trips. */
public final class LargeScenario implements Scenario {
  private static final int BYTES = 10_240;

  @Override
  public String title() {
    return "Drain, 10 KB payloads";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Race race = new Race(bench).upTo(30_000);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, new Sluice(bench, "reliable"), BYTES),
            race.bestDrain(new BullMq(bench), BYTES));
    bench.check(
        Check.atLeast(
            "Drain rate with 10 KB payloads, to BullMQ's", rates.get(0).over(rates.get(1)), 2));
  }
}
