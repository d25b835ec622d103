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
import java.util.stream.Stream;

/** One producer that pushes a batch and waits for it, again and again. */
public final class BulkPushScenario implements Scenario {
  @Override
  public String title() {
    return "Bulk push";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    BullMq bullMq = new BullMq(bench);
    Race race = new Race(bench);
    List<Entry> batchSizes =
        Stream.of(100, 300, 1000)
            .map(
                n -> Entry.push(bench, bullMq, jobs -> bullMq.pushAll(jobs, n)).with(n + " a call"))
            .toList();
    List<Figure> rates =
        race.run(Entry.push(bench, sluice, sluice::pushAll), race.best(batchSizes));
    bench.check(Check.atLeast("Bulk push rate, to BullMQ's", rates.get(0).over(rates.get(1)), 10));
  }
}
