package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;
import java.util.Map;

/** The drain on a Redis that keeps an append-only file, as one that holds jobs should. */
public final class AppendOnlyScenario implements Scenario {
  @Override
  public String title() {
    return "Drain with appendfsync everysec";
  }

  @Override
  public void run(Bench bench) throws Exception {
    bench.redis().configSet(Map.of("appendfsync", "everysec", "appendonly", "yes"));
    Tally.awaitNone(
        "append-only files being made",
        () -> (long) bench.info("persistence", "aof_rewrite_in_progress"));
    Race race = new Race(bench);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, new Sluice(bench, "reliable")),
            race.bestDrain(new BullMq(bench), Jobs.USUAL_BYTES));
    bench.check(Check.atLeast(title() + ": rate, to BullMQ's", rates.get(0).over(rates.get(1)), 8));
  }
}
