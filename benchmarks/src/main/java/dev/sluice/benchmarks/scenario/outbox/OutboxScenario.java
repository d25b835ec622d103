package dev.sluice.benchmarks.scenario.outbox;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** The outbox beside two queues that live in the database, and beside no queue at all. */
public final class OutboxScenario implements Scenario {
  @Override
  public String title() {
    return "An order and its job in each transaction, from 8 threads on PostgreSQL, to the last handler";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Shop shop = new Shop(bench);
    bench.uses("db-scheduler 16.7.1");
    bench.uses("JobRunr 9.0.1");
    Race race = new Race(bench).lasting(Duration.ofMillis(bench.size(1500, 300)));
    Entry dbScheduler =
        race.best(
            List.of(
                new DbScheduler(shop, 8, 50).entry("db-scheduler, 8 threads", bench, shop),
                new DbScheduler(shop, 16, 20).entry("db-scheduler, 16 threads", bench, shop),
                new DbScheduler(shop, 32, 4).entry("db-scheduler, 32 threads", bench, shop)));
    Entry jobRunr =
        race.best(
            List.of(
                new JobRunr(shop, 16).entry("JobRunr, 16 workers", bench, shop),
                new JobRunr(shop, 64).entry("JobRunr, 64 workers", bench, shop),
                new JobRunr(shop, 256).entry("JobRunr, 256 workers", bench, shop)));

    List<Figure> rates =
        race.run(
            new SluiceOutbox(bench, shop).entry("Sluice's outbox", bench, shop),
            dbScheduler,
            jobRunr,
            noQueue(bench, shop));

    Figure ours = rates.get(0);
    double toFasterRival = Math.min(ours.over(rates.get(1)), ours.over(rates.get(2)));
    bench.check(Check.atLeast("Outbox, to the faster SQL queue", toFasterRival, 3));
    bench.check(Check.atLeast("Outbox, to commits with no queue", ours.over(rates.get(3)), 0.7));
  }

  private static Entry noQueue(Bench bench, Shop shop) {
    return new Entry(
        "The order alone, with no queue",
        count -> {
          shop.execute("TRUNCATE orders");
          Jobs jobs = new Jobs(count);
          return Sample.timing(
              bench,
              count,
              () -> jobs.singly(SqlQueue.PRODUCERS, payload -> shop.order(payload, () -> {})));
        });
  }
}
