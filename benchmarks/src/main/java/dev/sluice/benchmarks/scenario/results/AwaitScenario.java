package dev.sluice.benchmarks.scenario.results;

import dev.sluice.benchmarks.contender.BullMqWithResults;
import dev.sluice.benchmarks.contender.SluiceWithHistory;
import dev.sluice.benchmarks.measure.Answering;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.HdrHistogram.Histogram;

/** How long a caller waits from its push until it has the result. */
public final class AwaitScenario implements Scenario {
  private static final List<Integer> BULLMQ_CONCURRENCIES = List.of(1, 16, 128);

  /** A contender at one concurrency, with its runs so far. */
  private record Caller(Answering contender, int concurrency, List<Histogram> runs) {
    Caller(Answering contender, int concurrency) {
      this(contender, concurrency, new ArrayList<>());
    }

    Histogram time(Bench bench, Jobs jobs) throws Exception {
      Entry.reset(bench, contender);
      Histogram times = new Histogram(3);
      Arrays.stream(contender.pushAndAwait(jobs, concurrency)).forEach(times::recordValue);
      return times;
    }

    Figure figure(int percentile) {
      return Figure.of(
          "%s, concurrency %d, p%d".formatted(contender.name(), concurrency, percentile),
          "ms",
          runs.stream().map(run -> run.getValueAtPercentile(percentile) / 1e6).toList());
    }
  }

  @Override
  public String title() {
    return "Push and await a result, one job after another";
  }

  /** As in the other scenarios of latency. */
  @Override
  public int heapMegabytes() {
    return 64;
  }

  @Override
  public void run(Bench bench) throws Exception {
    Jobs warmUp = new Jobs(bench.size(12_000, 1000));
    Jobs jobs = new Jobs(bench.size(1500, 300));
    Caller sluice = new Caller(new SluiceWithHistory(bench), Entry.CONCURRENCY);
    sluice.time(bench, warmUp);
    Caller bullMq = fastest(bench, new BullMqWithResults(bench), warmUp, jobs);

    for (int round = 0; round < bench.rounds(); round++) {
      for (Caller caller : List.of(sluice, bullMq)) {
        caller.runs().add(caller.time(bench, jobs));
      }
    }
    for (int percentile : List.of(50, 99)) {
      double ratio =
          bench.add(sluice.figure(percentile)).over(bench.add(bullMq.figure(percentile)));
      bench.check(Check.atMost("Push and await p" + percentile + ", to BullMQ's", ratio, 1));
    }
  }

  private static Caller fastest(Bench bench, Answering contender, Jobs warmUp, Jobs jobs)
      throws Exception {
    Caller best = new Caller(contender, Entry.CONCURRENCY);
    best.time(bench, warmUp);
    double bestMean = Double.MAX_VALUE;
    for (int concurrency : BULLMQ_CONCURRENCIES) {
      Caller caller = new Caller(contender, concurrency);
      double mean = caller.time(bench, jobs).getMean();
      if (mean < bestMean) {
        best = caller;
        bestMean = mean;
      }
    }
    return best;
  }
}
