package dev.sluice.benchmarks.contender;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.status.FinishedJob;
import dev.sluice.api.status.History;
import dev.sluice.api.status.JobStatus;
import dev.sluice.benchmarks.measure.Answering;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A reliable queue with history on. Its caller and its worker have a connection each. */
public final class SluiceWithHistory implements Answering {
  /** The default bounds. */
  public static final History HISTORY = History.keepFor(Duration.ofHours(1));

  private static final AtomicInteger QUEUES = new AtomicInteger();

  private final String url;
  private final Redis callers;
  private final Redis workers;
  private @Nullable Queue<byte[]> queue;

  public SluiceWithHistory(Bench bench) {
    url = bench.url();
    callers = bench.keep(Redis.connect(url));
    workers = bench.keep(Redis.connect(url));
  }

  /** Fails unless the job succeeded with its payload as its result. */
  public static void expectResult(JobStatus status, byte[] payload) {
    if (!status.succeeded() || !Arrays.equals(status.resultBytes().orElse(null), payload)) {
      throw new IllegalStateException(status + " does not have its result");
    }
  }

  @Override
  public String name() {
    return "Sluice reliable, history on";
  }

  @Override
  public void open() {
    queue = ReliableQueue.open(callers, "history-" + QUEUES.incrementAndGet(), Codec.bytes());
    // A connection that stayed open would declare the history again each time Redis is emptied.
    try (Redis brief = Redis.connect(url)) {
      ReliableQueue.open(brief, queue.name(), Codec.bytes()).admin().jobs().setHistory(HISTORY);
    }
  }

  public Queue<byte[]> queue() {
    return requireNonNull(queue, "Not opened");
  }

  @Override
  public void pushAll(Jobs jobs) {
    jobs.inBatches(queue()::pushAll);
  }

  @Override
  public long depth() {
    return queue().admin().stats().total();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws InterruptedException {
    Tally tally = new Tally(jobs);
    Worker.Builder<byte[]> builder = worker(concurrency);
    long start = System.nanoTime();
    long end;
    try (Worker worker = builder.start(answering(tally))) {
      tally.await();
      Tally.awaitNone("jobs with no stored outcome", this::depth);
      end = System.nanoTime();
    }
    tally.verify();
    FinishedJob newest = queue().admin().jobs().finished(job -> true, null, 1).jobs().get(0);
    expectResult(newest.status(), newest.payload());
    return end - start;
  }

  @Override
  public long[] pushAndAwait(Jobs jobs, int concurrency) throws Exception {
    Tally tally = new Tally(jobs);
    long[] nanos = new long[jobs.count()];
    PushOptions awaited = PushOptions.defaults().toAwait();
    try (Worker worker = worker(concurrency).start(answering(tally))) {
      for (int i = 0; i < nanos.length; i++) {
        byte[] payload = jobs.payload(i);
        long start = System.nanoTime();
        JobStatus status = queue().await(queue().push(payload, awaited).id(), Tally.PATIENCE);
        nanos[i] = System.nanoTime() - start;
        expectResult(status, payload);
      }
    }
    tally.verify();
    return nanos;
  }

  private Worker.Builder<byte[]> worker(int concurrency) {
    return Worker.on(ReliableQueue.open(workers, queue().name(), Codec.bytes()))
        .concurrency(concurrency);
  }

  private static Handler<byte[]> answering(Tally tally) {
    return Handler.returning(
        Codec.bytes(),
        (Delivery<byte[]> job) -> {
          tally.arrived(job.payload());
          return job.payload();
        });
  }
}
