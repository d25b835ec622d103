package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Figure;
import java.util.List;

/** Claims jobs, acknowledges them and pushes them again, so that a queue keeps its length. */
final class Cycle {
  private static final int BATCH = 100;

  private Cycle() {}

  /**
   * Races two queues, and returns Redis's CPU time per job on the second over that on the first.
   */
  static double growth(Race race, Entry shorter, Entry longer) throws Exception {
    List<Figure> rates = race.run(shorter, longer);
    return rates.get(1).redisMicros() / rates.get(0).redisMicros();
  }

  /** An entry for the queue that the contender has open, at its present length. */
  static Entry of(Bench bench, Sluice sluice) {
    return of(bench, sluice, PushOptions.defaults());
  }

  /** The same, where the jobs are pushed again with these options. */
  static Entry of(Bench bench, Sluice sluice, PushOptions options) {
    Queue<byte[]> queue = sluice.queue();
    long depth = sluice.depth();
    return new Entry(
        sluice.name(),
        jobs -> {
          Sample sample = Sample.timing(bench, jobs, () -> turnOver(queue, jobs, options));
          if (queue.admin().stats().total() != depth) {
            throw new IllegalStateException(sluice.name() + " no longer holds " + depth + " jobs");
          }
          return sample;
        });
  }

  private static void turnOver(Queue<byte[]> queue, int jobs, PushOptions options)
      throws InterruptedException {
    for (int left = jobs; left > 0; ) {
      List<Delivery<byte[]>> batch = queue.pull(Math.min(BATCH, left), Tally.PATIENCE);
      if (batch.isEmpty()) {
        throw new IllegalStateException(queue.name() + " has jobs and delivers none");
      }
      queue.ack(batch);
      queue.pushAll(batch.stream().map(Delivery::payload).toList(), options);
      left -= batch.size();
    }
  }
}
