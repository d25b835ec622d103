package dev.sluice.benchmarks.scenario.latency;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Paced;
import dev.sluice.benchmarks.report.Figure;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** The latency of Sluice and its rivals under one timetable: warmed up, then in turn. */
final class LatencyRace {
  /** A large heap that is mostly idle lengthens the stalls of a virtual machine. */
  static final int HEAP_MEGABYTES = 64;

  private static final List<Integer> BULLMQ_CONCURRENCIES = List.of(1, 16, 128);

  private final Bench bench;
  private final Paced sluice;
  private final Paced bullMq;
  private final Map<Paced, List<Histogram>> runs = new LinkedHashMap<>();
  private int bullMqConcurrency = Entry.CONCURRENCY;

  private LatencyRace(Bench bench, List<Paced> others) throws Exception {
    this.bench = bench;
    sluice = Version.today().queue(bench);
    bullMq = new BullMq(bench);
    List<Paced> all = new ArrayList<>(List.of(sluice, bullMq));
    all.addAll(1, others);
    all.stream()
        .filter(contender -> bench.wants(contender.name()))
        .forEach(contender -> runs.put(contender, new ArrayList<>()));
  }

  /** Races Sluice, BullMQ and any others, and adds their figures to the bench. */
  static LatencyRace run(Bench bench, Pace pace, Paced... others) throws Exception {
    LatencyRace race = new LatencyRace(bench, List.of(others));
    race.warmUp(pace);
    race.tuneBullMq(pace);
    race.measure(pace);
    return race;
  }

  /** Sluice's latency at a percentile, over BullMQ's. */
  double toBullMq(int percentile) {
    return to(bullMq, percentile);
  }

  /** Sluice's latency at a percentile, over that of another contender. */
  double to(Paced other, int percentile) {
    return figure(sluice, percentile).over(figure(other, percentile));
  }

  /** Until its paths have run some 15,000 times, a JIT compiler takes one of the cores. */
  private void warmUp(Pace pace) throws Exception {
    Pace quick = new Pace(bench.size(4000, 500), Math.max(pace.perSecond(), 2000), pace.delay());
    for (int round = 0; round < bench.rounds(); round++) {
      for (Paced contender : runs.keySet()) {
        latency(contender, quick, Entry.CONCURRENCY);
      }
    }
  }

  private void tuneBullMq(Pace pace) throws Exception {
    if (!runs.containsKey(bullMq)) {
      return;
    }
    Pace brief = new Pace(pace.count() / 2, pace.perSecond(), pace.delay());
    double bestMean = Double.MAX_VALUE;
    for (int concurrency : BULLMQ_CONCURRENCIES) {
      double mean = latency(bullMq, brief, concurrency).getMean();
      if (mean < bestMean) {
        bullMqConcurrency = concurrency;
        bestMean = mean;
      }
    }
  }

  private void measure(Pace pace) throws Exception {
    for (int round = 0; round < bench.rounds(); round++) {
      for (Map.Entry<Paced, List<Histogram>> turn : runs.entrySet()) {
        int concurrency = turn.getKey().equals(bullMq) ? bullMqConcurrency : Entry.CONCURRENCY;
        turn.getValue().add(latency(turn.getKey(), pace, concurrency));
      }
    }
    for (int percentile : List.of(50, 95, 99)) {
      runs.keySet().forEach(contender -> bench.add(figure(contender, percentile)));
    }
  }

  private Histogram latency(Paced contender, Pace pace, int concurrency) throws Exception {
    Entry.reset(bench, contender);
    return contender.latency(pace, concurrency);
  }

  private Figure figure(Paced contender, int percentile) {
    String setting = contender.equals(bullMq) ? ", concurrency " + bullMqConcurrency : "";
    List<Double> millis =
        runs.getOrDefault(contender, List.of()).stream()
            .map(run -> run.getValueAtPercentile(percentile) / 1e6)
            .toList();
    return Figure.of(contender.name() + setting + ", p" + percentile, "ms", millis);
  }
}
