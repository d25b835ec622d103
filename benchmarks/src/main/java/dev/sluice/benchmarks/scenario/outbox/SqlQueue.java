package dev.sluice.benchmarks.scenario.outbox;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Sample;
import dev.sluice.benchmarks.measure.Tally;
import java.util.function.Consumer;

/** A way to queue a job in the thread's transaction. */
interface SqlQueue {
  int PRODUCERS = 8;

  /** Starts its workers on empty tables. Closing the result stops them once all is settled. */
  AutoCloseable start(Consumer<byte[]> handler) throws Exception;

  void push(byte[] payload);

  /** Times orders and their jobs from the first transaction to the last handler. */
  default Entry entry(String name, Bench bench, Shop shop) {
    return new Entry(
        name,
        count -> {
          Jobs jobs = new Jobs(count);
          Tally tally = new Tally(jobs);
          shop.execute("TRUNCATE orders");
          Sample sample;
          try (AutoCloseable workers = start(tally::arrived)) {
            sample =
                Sample.timing(
                    bench,
                    count,
                    () -> {
                      jobs.singly(PRODUCERS, payload -> shop.order(payload, () -> push(payload)));
                      tally.await();
                    });
          }
          tally.verify();
          return sample;
        });
  }
}
