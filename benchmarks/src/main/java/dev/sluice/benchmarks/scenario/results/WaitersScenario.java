package dev.sluice.benchmarks.scenario.results;

import dev.sluice.api.status.JobStatus;
import dev.sluice.benchmarks.contender.SluiceWithHistory;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Whether a caller that waits for a result costs a thread or a Redis connection. */
public final class WaitersScenario implements Scenario {
  private static final Jobs JOBS = new Jobs(10_000);

  /** Room for pools of a fixed size, and far from one for each caller. */
  private static final int FEW = 20;

  @Override
  public String title() {
    return "10,000 callers waiting for results, in a 256 MB heap";
  }

  @Override
  public int heapMegabytes() {
    return 256;
  }

  @Override
  public void run(Bench bench) throws Exception {
    SluiceWithHistory sluice = new SluiceWithHistory(bench);
    sluice.open();
    List<String> ids = new ArrayList<>();
    JOBS.inBatches(batch -> sluice.queue().pushAll(batch).forEach(push -> ids.add(push.id())));

    ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
    int threadsBefore = jvm.getThreadCount();
    jvm.resetPeakThreadCount();
    double connectionsBefore = bench.info("clients", "connected_clients");
    List<CompletableFuture<JobStatus>> waits =
        ids.stream().map(id -> sluice.queue().awaitAsync(id, Tally.PATIENCE)).toList();
    Sample waiting = Sample.timing(bench, 1, () -> TimeUnit.SECONDS.sleep(bench.size(5, 2)));
    double threads = jvm.getPeakThreadCount() - threadsBefore;
    double connections = bench.info("clients", "connected_clients") - connectionsBefore;

    Work answerAll =
        () -> {
          sluice.drain(JOBS, Entry.CONCURRENCY);
          for (int i = 0; i < waits.size(); i++) {
            SluiceWithHistory.expectResult(waits.get(i).get(), JOBS.payload(i));
          }
        };
    double busyPercent = 100 * waiting.redisMicros() * 1000 / waiting.nanos();
    bench.add(Figure.of("Added, at most", "threads", List.of(threads)));
    bench.add(Figure.of("Added", "Redis connections", List.of(connections)));
    bench.add(Figure.of("Redis while they wait", "% of a core", List.of(busyPercent)));
    bench.add(
        Figure.of("Running the jobs, and answering all", "ms", List.of(answerAll.nanos() / 1e6)));
    bench.check(Check.atMost("Threads for 10,000 waiting callers", threads, FEW).in("threads"));
    bench.check(
        Check.atMost("Redis connections for 10,000 waiting callers", connections, FEW)
            .in("connections"));
  }
}
