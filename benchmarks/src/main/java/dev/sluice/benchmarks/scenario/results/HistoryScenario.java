package dev.sluice.benchmarks.scenario.results;

import dev.sluice.api.status.FinishedPage;
import dev.sluice.benchmarks.contender.SluiceWithHistory;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Tables;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whether a history stays within its bound, and as quick to read, however many jobs pass. */
public final class HistoryScenario implements Scenario {
  private static final Jobs BURST = new Jobs(100_000);
  private static final int PAGE = 50;
  private static final int READS_PER_ROUND = 200;

  /** Sorted sets cost a logarithm, and a long history misses the processor's cache. */
  private static final double FLAT = 1.25;

  /** One page of a queue's history, with its time in each round so far. */
  private record Page(
      String name, SluiceWithHistory sluice, @Nullable String cursor, List<Double> millis) {
    Page(String name, SluiceWithHistory sluice, @Nullable String cursor) {
      this(name, sluice, cursor, new ArrayList<>());
    }

    double time() {
      long start = System.nanoTime();
      for (int i = 0; i < READS_PER_ROUND; i++) {
        read(sluice, cursor, PAGE);
      }
      return (System.nanoTime() - start) / 1e6 / READS_PER_ROUND;
    }
  }

  @Override
  public String title() {
    return "Millions of jobs through a queue with history";
  }

  @Override
  public void run(Bench bench) throws Exception {
    SluiceWithHistory few = new SluiceWithHistory(bench);
    few.open();
    work(bench, few, new Jobs(100));
    SluiceWithHistory many = new SluiceWithHistory(bench);
    many.open();

    int total = bench.size(5_000_000, 300_000);
    double before = bench.info("memory", "used_memory");
    List<Sample> drains = new ArrayList<>();
    List<Double> mebibytes = new ArrayList<>();
    for (int done = 0; done < total; done += BURST.count()) {
      drains.add(work(bench, many, BURST));
      mebibytes.add((bench.info("memory", "used_memory") - before) / (1 << 20));
    }
    String after = "after " + Tables.number(total) + " jobs";
    bench.add(Figure.throughput("Drain, while the oldest jobs are dropped", drains));
    Figure memory = bench.add(Figure.of("Redis's growth after each burst", "MiB", mebibytes));
    double bound = (double) SluiceWithHistory.HISTORY.maxBytes() / (1 << 20);
    bench.check(
        Check.atMost(
            "Redis memory " + after + ", to the history's bound", memory.max() / bound, 1));
    comparePages(bench, few, many, after);
  }

  private static void comparePages(
      Bench bench, SluiceWithHistory few, SluiceWithHistory many, String after) {
    List<Page> pages =
        List.of(
            new Page("First page after 100 jobs", few, null),
            new Page("First page " + after, many, null),
            new Page("Middle page " + after, many, cursorToMiddle(many)));
    for (int round = 0; round < 5 * bench.rounds(); round++) {
      pages.forEach(page -> page.millis().add(page.time()));
    }
    List<Figure> times =
        pages.stream().map(page -> bench.add(Figure.of(page.name(), "ms", page.millis()))).toList();
    double slowest = Math.max(times.get(1).over(times.get(0)), times.get(2).over(times.get(0)));
    bench.check(Check.atMost("A page of history " + after + ", to after 100", slowest, FLAT));
  }

  private static Sample work(Bench bench, SluiceWithHistory sluice, Jobs jobs) throws Exception {
    return Entry.fillAndDrain(bench, sluice, jobs, all -> sluice.drain(all, Entry.CONCURRENCY));
  }

  private static @Nullable String cursorToMiddle(SluiceWithHistory sluice) {
    long kept = sluice.queue().admin().jobs().historyStats().jobs();
    String cursor = null;
    for (long passed = 0; passed < kept / 2; passed += Jobs.BATCH) {
      cursor = read(sluice, cursor, Jobs.BATCH).nextCursor();
    }
    return cursor;
  }

  private static FinishedPage read(SluiceWithHistory sluice, @Nullable String cursor, int size) {
    FinishedPage page = sluice.queue().admin().jobs().finished(job -> true, cursor, size);
    if (page.jobs().size() != size) {
      throw new IllegalStateException("A page has " + page.jobs().size() + " jobs, not " + size);
    }
    return page;
  }
}
