package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.PopLoop;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** The drain of every style but the reliable one. */
public final class StylesScenario implements Scenario {
  @Override
  public String title() {
    return "Drain in the other styles";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Race race = new Race(bench);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, new Sluice(bench, "durable")),
            Entry.drain(bench, new Sluice(bench, "delayed")),
            Entry.drain(bench, Sluice.block(bench)),
            race.bestDrain(new BullMq(bench), Jobs.USUAL_BYTES),
            Entry.drain(bench, new Sluice(bench, "fifo")),
            Entry.drain(bench, new Sluice(bench, "lifo")),
            Entry.drain(bench, new PopLoop(bench)));
    for (Figure style : rates.subList(0, 3)) {
      bench.check(
          Check.atLeast(style.name() + ": drain rate, to BullMQ's", style.over(rates.get(3)), 3));
    }
    for (Figure list : rates.subList(4, 6)) {
      bench.check(
          Check.atLeast(
              list.name() + ": drain rate, to an RPOP loop's", list.over(rates.get(6)), 1));
    }
  }
}
