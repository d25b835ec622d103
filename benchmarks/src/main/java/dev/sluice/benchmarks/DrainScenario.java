package dev.sluice.benchmarks;

import java.util.List;

/** The headline: how fast a worker with an empty handler empties a queue. */
final class DrainScenario implements Scenario {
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
            Entry.drain(bench, new Sluice(bench, "reliable")),
            new BullMq(bench).bestDrain(race, Jobs.USUAL_BYTES),
            Entry.drain(bench, new RedissonQueue(bench)),
            rqueue,
            Entry.drain(bench, new MoveLoop(bench)),
            Entry.drain(bench, new BareStream(bench)));
    bench.check(Check.atLeast("Drain rate, to BullMQ's", rates.get(0).over(rates.get(1)), 8));
  }
}
