package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Tables;
import java.util.ArrayList;
import java.util.List;

/** Whether a long queue slows a worker down, or fills its heap. */
public final class BacklogScenario implements Scenario {
  @Override
  public String title() {
    return "Drain of a backlog, in a 128 MB heap";
  }

  @Override
  public int heapMegabytes() {
    return 128;
  }

  @Override
  public void run(Bench bench) throws Exception {
    Entry.Trial drain = Entry.drain(bench, new Sluice(bench, "reliable")).trial();
    int few = bench.size(100_000, 20_000);
    for (int warmUp = 0; warmUp < 3; warmUp++) {
      drain.run(few);
    }
    // The long drains run once each, between the short ones.
    List<Sample> shortRuns = new ArrayList<>(List.of(drain.run(few), drain.run(few)));
    Sample million = drain.run(bench.size(1_000_000, 100_000));
    shortRuns.add(drain.run(few));
    Sample millions = drain.run(bench.size(5_000_000, 300_000));
    shortRuns.addAll(List.of(drain.run(few), drain.run(few)));

    Figure base = bench.add(Figure.throughput(jobs(few), shortRuns));
    for (Sample sample : List.of(million, millions)) {
      Figure rate = bench.add(Figure.throughput(jobs(sample.jobs()), List.of(sample)));
      String name = "Drain rate from " + rate.name() + " in 128 MB, to that from " + base.name();
      bench.check(Check.atLeast(name, rate.over(base), 0.8));
    }
  }

  private static String jobs(int count) {
    return Tables.number(count) + " jobs";
  }
}
