package dev.sluice.benchmarks.scenario.tenants;

import dev.sluice.api.Handler;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Tables;
import dev.sluice.core.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** How much longer a small tenant's job waits when another tenant keeps every handler busy. */
public final class SmallTenantScenario implements Scenario {
  private static final int HANDLER_MILLIS = 10;
  private static final String SMALL = "small";

  @Override
  public String title() {
    return "Wait of a small tenant's job, with 10 ms handlers";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    int samples = bench.size(300, 50);
    int backlog = bench.size(1_000_000, 50_000);
    sluice.open();
    List<Double> alone = waits(sluice.queue(), samples);
    PushOptions large = PushOptions.defaults().withTenant("large");
    sluice.pushAll(new Jobs(backlog), id -> large);
    List<Double> behind = waits(sluice.queue(), samples);
    if (sluice.depth() < backlog / 2) {
      throw new IllegalStateException("The backlog did not last");
    }

    bench.add(Figure.of("In an empty queue", "ms", alone));
    bench.add(Figure.of("Behind another tenant's " + Tables.number(backlog), "ms", behind));
    for (int percentile : List.of(50, 99)) {
      double longer = at(behind, percentile) - at(alone, percentile);
      String name =
          "A small tenant's wait behind a backlog, less that in an empty queue, p" + percentile;
      bench.check(Check.atMost(name, longer, 2 * HANDLER_MILLIS).in("ms"));
    }
  }

  /** The milliseconds from each push to the start of its handler, after a warm-up. */
  private static List<Double> waits(Queue<byte[]> queue, int samples) throws InterruptedException {
    BlockingQueue<Long> starts = new LinkedBlockingQueue<>();
    Handler<byte[]> handler =
        job -> {
          if (job.tenant().orElseThrow().equals(SMALL)) {
            starts.add(System.nanoTime());
          }
          Thread.sleep(HANDLER_MILLIS);
        };
    Jobs jobs = new Jobs(samples + samples / 3);
    Random pauses = new Random(1);
    List<Double> waits = new ArrayList<>();
    try (Worker worker = Worker.on(queue).concurrency(Entry.CONCURRENCY).start(handler)) {
      for (int id = 0; id < jobs.count(); id++) {
        // With no pause, each push would meet the handlers at the same point of their work.
        Thread.sleep(pauses.nextInt(2 * HANDLER_MILLIS));
        long pushed = System.nanoTime();
        queue.push(jobs.payload(id), PushOptions.defaults().withTenant(SMALL));
        Long started = starts.poll(Tally.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        if (started == null) {
          throw new IllegalStateException("The small tenant's job never ran");
        }
        waits.add((started - pushed) / 1e6);
      }
    }
    return waits.subList(waits.size() - samples, waits.size());
  }

  private static double at(List<Double> values, int percentile) {
    return values.stream().sorted().toList().get((values.size() - 1) * percentile / 100);
  }
}
