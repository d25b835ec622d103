package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.BareStream;
import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.MoveLoop;
import dev.sluice.benchmarks.contender.RedissonQueue;
import dev.sluice.benchmarks.contender.Rqueue;
import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** The headline: how fast a worker with an empty handler empties a queue. */
public final class DrainScenario implements Scenario {
  @Override
  public String title() {
    return "Drain, empty handler";
  }

  @Override
  public void run(Bench bench) throws Exception {
    // First, so that no other contender sits idle through its long warm-up.
    Entry rqueue = new Rqueue(bench).warmDrain();
    Race race = new Race(bench);
    List<Figure> rates =
        race.run(
            Entry.drain(bench, Version.today().queue(bench)),
            Entry.drain(bench, Version.released().queue(bench)),
            race.bestDrain(new BullMq(bench), Jobs.USUAL_BYTES),
            Entry.drain(bench, new RedissonQueue(bench)),
            rqueue,
            Entry.drain(bench, new MoveLoop(bench)),
            Entry.drain(bench, new BareStream(bench)));
    Figure today = rates.get(0);
    bench.check(Check.atLeast("Drain rate, to the release's", today.over(rates.get(1)), 1));
    bench.check(Check.atLeast("Drain rate, to BullMQ's", today.over(rates.get(2)), 8));
    bench.check(Check.atLeast("The same, beside the further aim", today.over(rates.get(2)), 15));
  }
}
