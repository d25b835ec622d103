package dev.sluice.benchmarks.scenario.results;

import dev.sluice.benchmarks.contender.BullMqWithResults;
import dev.sluice.benchmarks.contender.SluiceWithHistory;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** How fast a worker empties a queue that keeps every job with its result. */
public final class ResultsDrainScenario implements Scenario {
  @Override
  public String title() {
    return "Drain, with history on and a 100-byte result";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Race race = new Race(bench);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, new SluiceWithHistory(bench)),
            race.bestDrain(new BullMqWithResults(bench), Jobs.USUAL_BYTES));
    bench.check(
        Check.atLeast("Drain rate with results, to BullMQ's", rates.get(0).over(rates.get(1)), 5));
  }
}
