package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.api.PushOptions;
import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.GroupMq;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** What priorities and ordered groups cost a drain. */
public final class FeaturesScenario implements Scenario {
  private static final int PRIORITIES = 10;
  private static final int GROUPS = 10_000;

  @Override
  public String title() {
    return "Drain with priorities or ordered groups";
  }

  @Override
  public void run(Bench bench) throws Exception {
    PushOptions none = PushOptions.defaults();
    Sluice ranked =
        new Sluice(bench, "reliable").pushing(id -> none.withPriority(1 + id % PRIORITIES));
    Sluice grouped = new Sluice(bench, "reliable").pushing(id -> none.withGroup("g" + id % GROUPS));
    Race race = new Race(bench);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, ranked).with("10 priorities"),
            Entry.drain(bench, grouped).with("10,000 groups"),
            race.bestDrain(new BullMq(bench), Jobs.USUAL_BYTES),
            race.bestDrain(new GroupMq(bench, GROUPS), Jobs.USUAL_BYTES).with("10,000 groups"));
    for (Figure rate : rates.subList(0, 2)) {
      bench.check(
          Check.atLeast(
              rate.name() + ": drain rate, to BullMQ's plain one", rate.over(rates.get(2)), 3));
    }
    bench.check(
        Check.atLeast(
            "Drain rate with 10,000 groups, to groupmq's", rates.get(1).over(rates.get(3)), 3));
  }
}
