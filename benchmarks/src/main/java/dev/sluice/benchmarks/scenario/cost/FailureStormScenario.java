package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Failing;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Tables;
import java.util.List;

/** Every job fails in the same way, as when a database is down. */
public final class FailureStormScenario implements Scenario {
  private static final int MOST_BYTES = 200;
  private static final int FEW_JOBS = 10_000;
  private static final int BULLMQ_CONCURRENCY = 128;

  @Override
  public String title() {
    return "Jobs that fail with the same 80-frame trace";
  }

  @Override
  public void run(Bench bench) throws Exception {
    // BullMQ logs no failure, and a million traces would measure the terminal.
    System.setProperty("org.slf4j.simpleLogger.log.dev.sluice", "error");
    Sluice sluice = Sluice.retryingLate(bench);
    BullMq bullMq = new BullMq(bench);
    List<Figure> rates =
        new Race(bench)
            .upTo(100_000)
            .run(
                failing(bench, sluice, Entry.CONCURRENCY),
                failing(bench, bullMq, BULLMQ_CONCURRENCY)
                    .with("concurrency " + BULLMQ_CONCURRENCY));
    bench.check(
        Check.atLeast("Rate of failing jobs, to BullMQ's", rates.get(0).over(rates.get(1)), 1));

    if (bench.wants(bullMq.name())) {
      addedBytes(bench, bullMq, FEW_JOBS, BULLMQ_CONCURRENCY);
    }
    if (bench.wants(sluice.name())) {
      int jobs = FEW_JOBS;
      double bytes = addedBytes(bench, sluice, jobs, Entry.CONCURRENCY);
      // Far above the target, a million jobs would take gigabytes and show nothing new.
      if (bytes < 5 * MOST_BYTES) {
        jobs = bench.size(1_000_000, 50_000);
        bytes = addedBytes(bench, sluice, jobs, Entry.CONCURRENCY);
      }
      String name = "Redis memory that each of " + Tables.number(jobs) + " failures adds";
      bench.check(Check.atMost(name, bytes, MOST_BYTES).in("bytes"));
    }
  }

  private static Entry failing(Bench bench, Failing contender, int concurrency) {
    return new Entry(
        contender.name(),
        count -> {
          Jobs jobs = fill(bench, contender, count);
          Sample sample = Sample.of(bench, count, () -> contender.failAll(jobs, concurrency));
          contender.expectDepth(count);
          return sample;
        });
  }

  private static double addedBytes(Bench bench, Failing contender, int count, int concurrency)
      throws Exception {
    Jobs jobs = fill(bench, contender, count);
    double waiting = bench.info("memory", "used_memory");
    contender.failAll(jobs, concurrency);
    contender.expectDepth(count);
    double bytes = (bench.info("memory", "used_memory") - waiting) / count;
    String name = contender.name() + ", added by each of " + Tables.number(count) + " failures";
    return bench.add(Figure.of(name, "bytes", List.of(bytes))).median();
  }

  private static Jobs fill(Bench bench, Failing contender, int count) throws Exception {
    Jobs jobs = new Jobs(count);
    Entry.reset(bench, contender);
    contender.pushRetryable(jobs);
    return jobs;
  }
}
