package dev.sluice.benchmarks.measure;

import dev.sluice.benchmarks.report.Figure;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Warms entries up, then runs them in turn, round after round, and gives each one's throughput. */
public final class Race {
  private static final int FIRST_JOBS = 1000;
  private static final int WARM_UP_RUNS = 3;
  private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(15);
  private static final double BUSY_COMPILER = 0.1;
  private static final List<Integer> CONCURRENCIES = List.of(16, 64, 128, 256);

  private final Bench bench;
  private final double seconds;
  private final int maxJobs;
  private final int rounds;

  public Race(Bench bench) {
    this(bench, bench.size(500, 150) / 1000.0, 500_000, bench.rounds());
  }

  private Race(Bench bench, double seconds, int maxJobs, int rounds) {
    this.bench = bench;
    this.seconds = seconds;
    this.maxJobs = maxJobs;
    this.rounds = rounds;
  }

  /** The same race with runs of about this length. */
  public Race lasting(Duration run) {
    return new Race(bench, run.toMillis() / 1000.0, maxJobs, rounds);
  }

  /** The same race in many short turns, so that a drift in the machine's speed meets all alike. */
  public Race brief() {
    return new Race(bench, seconds / 8, maxJobs, rounds * 5);
  }

  /** The same race with no more than so many jobs in a run. */
  public Race upTo(int jobs) {
    return new Race(bench, seconds, jobs, rounds);
  }

  /** A contender's drain at the concurrency that proves fastest. */
  public Entry bestDrain(Contender contender, int bytes) throws Exception {
    return best(
        CONCURRENCIES.stream()
            .map(
                n ->
                    Entry.drain(bench, contender, bytes, jobs -> contender.drain(jobs, n))
                        .with("concurrency " + n))
            .toList());
  }

  /** Tries a contender at several settings, and returns the fastest. */
  public Entry best(List<Entry> settings) throws Exception {
    Entry best = settings.get(0);
    if (!bench.wants(best.name())) {
      return best;
    }
    int jobs = Math.max(FIRST_JOBS, warmUp(best) / 2);
    double bestRate = 0;
    for (int pass = 0; pass < bench.size(2, 1); pass++) {
      for (Entry entry : settings) {
        double rate = entry.trial().run(jobs).perSecond();
        if (rate > bestRate) {
          best = entry;
          bestRate = rate;
        }
      }
    }
    return best;
  }

  /** Adds a figure for each entry to the bench, and returns them in the same order. */
  public List<Figure> run(Entry... entries) throws Exception {
    Map<Entry, Integer> sizes = new LinkedHashMap<>();
    for (Entry entry : entries) {
      if (bench.wants(entry.name())) {
        sizes.put(entry, warmUp(entry));
      }
    }
    Map<Entry, List<Sample>> samples = new HashMap<>();
    List<Map.Entry<Entry, Integer>> order = new ArrayList<>(sizes.entrySet());
    for (int round = 0; round < rounds; round++) {
      for (Map.Entry<Entry, Integer> turn : order) {
        Sample sample = turn.getKey().trial().run(turn.getValue());
        samples.computeIfAbsent(turn.getKey(), entry -> new ArrayList<>()).add(sample);
      }
      Collections.rotate(order, 1);
    }
    return Stream.of(entries)
        .map(entry -> Figure.throughput(entry.name(), samples.getOrDefault(entry, List.of())))
        .map(figure -> figure.runs() > 0 ? bench.add(figure) : figure)
        .toList();
  }

  /** Runs until the JIT has had its time, and returns how many jobs fill a round. */
  private int warmUp(Entry entry) throws Exception {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    long end = System.nanoTime() + LONGEST_WARM_UP.toNanos();
    int jobs = FIRST_JOBS;
    double spent = 0;
    boolean compiling = false;
    while (spent < WARM_UP_RUNS * seconds || (compiling && System.nanoTime() - end < 0)) {
      long compiledMillis = jit.getTotalCompilationTime();
      long start = System.nanoTime();
      Sample sample = entry.trial().run(jobs);
      // On two cores, a compiler that is still busy takes its time from the contender or Redis.
      double compiledNanos = 1e6 * (jit.getTotalCompilationTime() - compiledMillis);
      compiling = compiledNanos > BUSY_COMPILER * (System.nanoTime() - start);
      spent += sample.nanos() / 1e9;
      jobs = (int) Math.max(FIRST_JOBS, Math.min(maxJobs, sample.perSecond() * seconds));
    }
    return jobs;
  }
}
