package dev.sluice.benchmarks.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import org.jspecify.annotations.Nullable;

/** A plain worker on a reliable queue of JSON records. */
public final class JsonWorker implements Contender {
  record Invoice(String text) {}

  private final Redis redis;
  private @Nullable Queue<Invoice> queue;
  private int opened;

  public JsonWorker(Bench bench) {
    redis = bench.keep(Redis.connect(bench.url()));
  }

  @Override
  public String name() {
    return "Sluice reliable, plain JSON worker";
  }

  @Override
  public void open() {
    queue = ReliableQueue.open(redis, "json-" + opened++, Codec.json(Invoice.class));
  }

  @Override
  public void pushAll(Jobs jobs) {
    jobs.inBatches(
        batch ->
            queue()
                .pushAll(
                    batch.stream().map(job -> new Invoice(new String(job, US_ASCII))).toList()));
  }

  @Override
  public long depth() {
    return queue().admin().stats().total();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws InterruptedException {
    Tally tally = new Tally(jobs);
    long start = System.nanoTime();
    long end;
    try (Worker worker =
        Worker.on(queue())
            .concurrency(concurrency)
            .start(job -> tally.arrived(job.payload().text().getBytes(US_ASCII)))) {
      tally.await();
      Tally.awaitNone("jobs with no stored outcome", this::depth);
      end = System.nanoTime();
    }
    tally.verify();
    return end - start;
  }

  private Queue<Invoice> queue() {
    return requireNonNull(queue, "Not opened");
  }
}
