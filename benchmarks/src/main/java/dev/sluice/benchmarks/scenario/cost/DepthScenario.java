package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Tables;
import java.util.ArrayList;
import java.util.List;

/** Whether a job costs the same in a long queue as in a short one, in every style. */
public final class DepthScenario implements Scenario {
  /** Sorted sets cost a logarithm, and a long queue misses the processor's cache. */
  private static final double FLAT = 1.5;

  @Override
  public String title() {
    return "Claim, acknowledge and push, by the length of the queue";
  }

  @Override
  public void run(Bench bench) throws Exception {
    int few = 10_000;
    int many = bench.size(1_000_000, 50_000);
    List<Sluice> styles = new ArrayList<>();
    for (String style : List.of("reliable", "fifo", "lifo", "durable", "delayed")) {
      styles.add(new Sluice(bench, style));
    }
    styles.add(Sluice.block(bench));
    for (Sluice style : styles) {
      if (bench.wants(style.name())) {
        bench.redis().flushAll();
        double growth =
            Cycle.growth(
                new Race(bench).brief(), filled(bench, style, few), filled(bench, style, many));
        String name =
            style.name()
                + ": Redis CPU per job with "
                + Tables.number(many)
                + " waiting, to "
                + Tables.number(few);
        bench.check(Check.atMost(name, growth, FLAT));
      }
    }
  }

  private static Entry filled(Bench bench, Sluice sluice, int jobs) throws Exception {
    sluice.open();
    sluice.pushAll(new Jobs(jobs));
    sluice.expectDepth(jobs);
    return Cycle.of(bench, sluice).with(Tables.number(jobs) + " waiting");
  }
}
