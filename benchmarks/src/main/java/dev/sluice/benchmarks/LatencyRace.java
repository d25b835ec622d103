package dev.sluice.benchmarks;

import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/** Sluice's and BullMQ's latency under one timetable: warmed up, then in turn. */
record LatencyRace(double p50Ratio, double p99Ratio) {
  /** A large heap that is mostly idle lengthens the stalls of a virtual machine. */
  static final int HEAP_MEGABYTES = 64;

  private static final List<Integer> BULLMQ_CONCURRENCIES = List.of(1, 16, 128);

  static LatencyRace run(Bench bench, Pace pace) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    BullMq bullMq = new BullMq(bench);

    // Until its paths have run some 15,000 times, a JIT compiler takes one of the cores.
    int rate = Math.max(pace.perSecond(), 2000);
    Pace warmUp = new Pace(bench.size(4000, 500), rate, pace.delay());
    for (int round = 0; round < bench.rounds(); round++) {
      latency(bench, sluice, warmUp, Entry.CONCURRENCY);
      latency(bench, bullMq, warmUp, Entry.CONCURRENCY);
    }

    Pace brief = new Pace(pace.count() / 2, pace.perSecond(), pace.delay());
    int best = 0;
    double bestMean = Double.MAX_VALUE;
    for (int concurrency : BULLMQ_CONCURRENCIES) {
      double mean = latency(bench, bullMq, brief, concurrency).getMean();
      if (mean < bestMean) {
        best = concurrency;
        bestMean = mean;
      }
    }

    List<Histogram> ours = new ArrayList<>();
    List<Histogram> theirs = new ArrayList<>();
    for (int round = 0; round < bench.rounds(); round++) {
      ours.add(latency(bench, sluice, pace, Entry.CONCURRENCY));
      theirs.add(latency(bench, bullMq, pace, best));
    }
    String rival = bullMq.name() + ", concurrency " + best;
    double p50Ratio = add(bench, sluice.name(), 50, ours).over(add(bench, rival, 50, theirs));
    add(bench, sluice.name(), 95, ours);
    add(bench, rival, 95, theirs);
    double p99Ratio = add(bench, sluice.name(), 99, ours).over(add(bench, rival, 99, theirs));
    return new LatencyRace(p50Ratio, p99Ratio);
  }

  private static Histogram latency(Bench bench, Paced contender, Pace pace, int concurrency)
      throws Exception {
    Entry.reset(bench, contender);
    return contender.latency(pace, concurrency);
  }

  private static Figure add(Bench bench, String name, int percentile, List<Histogram> runs) {
    List<Double> millis =
        runs.stream().map(run -> run.getValueAtPercentile(percentile) / 1e6).toList();
    return bench.add(Figure.of(name + ", p" + percentile, "ms", millis));
  }
}
