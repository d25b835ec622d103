package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.RedissonQueue;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** Producers that each wait for one push before the next, as request threads do. */
public final class SinglePushScenario implements Scenario {
  private static final int THREADS = 16;

  @Override
  public String title() {
    return "Single pushes from 16 threads";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    RedissonQueue redisson = new RedissonQueue(bench);
    BullMq bullMq = new BullMq(bench);
    List<Figure> rates =
        new Race(bench)
            .run(
                Entry.push(bench, sluice, jobs -> sluice.pushSingly(jobs, THREADS)),
                Entry.push(bench, redisson, jobs -> redisson.pushSingly(jobs, THREADS)),
                Entry.push(bench, bullMq, jobs -> bullMq.pushSingly(jobs, THREADS)));
    bench.check(
        Check.atLeast("Single push rate, to Redisson's", rates.get(0).over(rates.get(1)), 1.5));
  }
}
