package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.benchmarks.contender.BullMq;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** How much Redis grows for each job that waits. */
public final class MemoryScenario implements Scenario {
  @Override
  public String title() {
    return "Redis memory per waiting job";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Figure sluice = measure(bench, new Sluice(bench, "reliable"));
    Figure released = measure(bench, Version.released().queue(bench));
    Figure bullMq = measure(bench, new BullMq(bench));
    bench.check(Check.atMost("Redis memory per job, to BullMQ's", sluice.over(bullMq), 0.4));
    // In whole bytes, since Redis's own buffers move the figures by a fraction of one.
    double more = (double) Math.round(sluice.median() - released.median());
    bench.check(Check.atMost("Redis memory per job, beyond the release's", more, 0).in("bytes"));
  }

  private static Figure measure(Bench bench, Contender contender) throws Exception {
    Jobs jobs = new Jobs(bench.size(100_000, 20_000));
    // A first push loads the scripts, which are no cost of a job.
    Entry.reset(bench, contender);
    contender.pushAll(new Jobs(Jobs.BATCH));
    contender.expectDepth(Jobs.BATCH);
    Entry.reset(bench, contender);
    double before = bench.info("memory", "used_memory");
    contender.pushAll(jobs);
    contender.expectDepth(jobs.count());
    double bytes = (bench.info("memory", "used_memory") - before) / jobs.count();
    return bench.add(Figure.of(contender.name(), "bytes", List.of(bytes)));
  }
}
