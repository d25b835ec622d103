package dev.sluice.benchmarks.scenario.tenants;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Stepwise;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** Whether a queue that has no tenants pays for them, in a drain or in calls of one job each. */
public final class NoTenantsScenario implements Scenario {
  private static final double AS_FAST = 0.95;

  @Override
  public String title() {
    return "A queue with no tenants, beside the release";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Stepwise today = Version.today().stepwise(bench);
    Stepwise released = Version.released().stepwise(bench);
    Race race = new Race(bench);
    compare(bench, "Drain", race.run(Entry.drain(bench, today), Entry.drain(bench, released)));
    compare(
        bench, "Pushes one by one", race.brief().run(push(bench, today), push(bench, released)));
    compare(bench, "Pulls one by one", race.brief().run(pull(bench, today), pull(bench, released)));
  }

  private static void compare(Bench bench, String work, List<Figure> rates) {
    bench.check(
        Check.atLeast(
            work + " with no tenants, to the release's rate",
            rates.get(0).over(rates.get(1)),
            AS_FAST));
  }

  private static Entry push(Bench bench, Stepwise contender) {
    return Entry.push(bench, contender, jobs -> contender.pushSingly(jobs, 1))
        .with("pushes one by one");
  }

  private static Entry pull(Bench bench, Stepwise contender) {
    Entry.Step<Long> pull = jobs -> ((Work) () -> contender.pullSingly(jobs)).nanos();
    return Entry.drain(bench, contender, Jobs.USUAL_BYTES, pull).with("pulls one by one");
  }
}
