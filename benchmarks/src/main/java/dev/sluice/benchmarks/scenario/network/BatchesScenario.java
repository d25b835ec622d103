package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.SluiceBatches;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.time.Duration;
import java.util.List;

/** Whether a batch handler gets full batches, and never waits for the network between them. */
public final class BatchesScenario implements Scenario {
  @Override
  public String title() {
    return "Batches of 100 from 1 ms away, 5 ms a call";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Network network = new Network(bench);
    SluiceBatches one = new SluiceBatches(bench, network.proxy(), 1);
    SluiceBatches four = new SluiceBatches(bench, network.proxy(), 4);
    List<Figure> rates =
        network.race(
            Duration.ofMillis(bench.size(1500, 500)), entry(bench, one), entry(bench, four));
    double share = rates.get(0).median() / one.idealPerSecond();
    bench.check(Check.atLeast(title() + ": rate, to the ideal 20,000 a second", share, 0.85));
    bench.check(
        Check.atLeast(title() + ": a call's mean", one.jobsPerCall(), SluiceBatches.BATCH_SIZE)
            .in("jobs"));
  }

  /** A run has whole batches, or its last would wait a second for jobs that never come. */
  private static Entry entry(Bench bench, SluiceBatches contender) {
    return new Entry(
        contender.name(),
        count -> {
          Jobs jobs = new Jobs(count - count % SluiceBatches.BATCH_SIZE);
          return Entry.fillAndDrain(bench, contender, jobs, filled -> contender.drain(filled, 0));
        });
  }
}
