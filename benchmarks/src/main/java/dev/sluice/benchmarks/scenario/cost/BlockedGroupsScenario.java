package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.api.PushOptions;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Tables;
import java.time.Duration;

/** Whether groups that can't run slow down the claims of other jobs. */
public final class BlockedGroupsScenario implements Scenario {
  /** The same cost, within what two runs differ by. */
  private static final double NO_MORE = 1.1;

  @Override
  public String title() {
    return "Claim, acknowledge and push, beside blocked groups";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    int many = bench.size(100_000, 20_000);
    double growth =
        Cycle.growth(
            new Race(bench).brief(), blocked(bench, sluice, 100), blocked(bench, sluice, many));
    String name = "Redis CPU per job with " + Tables.number(many) + " blocked groups, to 100";
    bench.check(Check.atMost(name, growth, NO_MORE));
  }

  /** In each group a job waits behind one that is due tomorrow. Other jobs are free to run. */
  private static Entry blocked(Bench bench, Sluice sluice, int groups) throws Exception {
    PushOptions now = PushOptions.defaults();
    PushOptions tomorrow = now.withDelay(Duration.ofDays(1));
    sluice.open();
    sluice.pushAll(new Jobs(groups), id -> tomorrow.withGroup("g" + id));
    sluice.pushAll(new Jobs(groups), id -> now.withGroup("g" + id));
    sluice.pushAll(new Jobs(Jobs.BATCH));
    sluice.expectDepth(2L * groups + Jobs.BATCH);
    return Cycle.of(bench, sluice).with(Tables.number(groups) + " blocked groups");
  }
}
