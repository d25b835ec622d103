package dev.sluice.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.Handler;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.block.BlockOptions;
import dev.sluice.block.BlockQueue;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** A Sluice queue of any style, with its default options. */
final class Sluice implements Paced {
  private static final AtomicInteger QUEUES = new AtomicInteger();
  private static final long POLL_NANOS = 100_000;

  private final String style;
  private final Function<String, Queue<byte[]>> opener;
  private @Nullable IntFunction<PushOptions> options;
  private @Nullable Queue<byte[]> queue;

  Sluice(Bench bench, String style) {
    this(bench.keep(Redis.connect(bench.url())), style);
  }

  /** On a connection of the caller's. */
  Sluice(Redis redis, String style) {
    this.style = style;
    this.opener = name -> Queues.of(redis).open(name, style, Codec.bytes());
  }

  private Sluice(Bench bench, String style, BiFunction<Redis, String, Queue<byte[]>> opener) {
    Redis redis = bench.keep(Redis.connect(bench.url()));
    this.style = style;
    this.opener = name -> opener.apply(redis, name);
  }

  /** A block queue with no cap, since by default it takes only a few thousand items. */
  static Sluice block(Bench bench) {
    BlockOptions roomy =
        BlockOptions.defaults().withProcessableLimits(Integer.MAX_VALUE, Integer.MAX_VALUE);
    return new Sluice(
        bench, "block", (redis, name) -> BlockQueue.open(redis, name, Codec.bytes(), roomy));
  }

  /** Makes bulk pushes give each job the options for its number. */
  Sluice pushing(IntFunction<PushOptions> optionsById) {
    options = optionsById;
    return this;
  }

  @Override
  public String name() {
    return "Sluice " + style;
  }

  @Override
  public void open() {
    queue = opener.apply("bench-" + QUEUES.incrementAndGet());
  }

  Queue<byte[]> queue() {
    return requireNonNull(queue, "Not opened");
  }

  @Override
  public void pushAll(Jobs jobs) {
    if (options == null) {
      jobs.inBatches(queue()::pushAll);
    } else {
      pushAll(jobs, options);
    }
  }

  void pushAll(Jobs jobs, IntFunction<PushOptions> optionsById) {
    Function<byte[], Message<byte[]>> message =
        job -> new Message<>(job, optionsById.apply(jobs.idOf(job)));
    jobs.inBatches(batch -> queue().pushEach(batch.stream().map(message).toList()));
  }

  void pushSingly(Jobs jobs, int threads) throws Exception {
    jobs.singly(threads, queue()::push);
  }

  @Override
  public long depth() {
    return queue().admin().stats().total();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return drain(jobs, concurrency, 0);
  }

  long drain(Jobs jobs, int concurrency, int sleepMillis) throws Exception {
    Tally tally = new Tally(jobs);
    Handler<byte[]> handler =
        job -> {
          if (sleepMillis > 0) {
            Thread.sleep(sleepMillis);
          }
          tally.arrived(job.payload());
        };
    long start = System.nanoTime();
    long end;
    try (Worker worker = Worker.on(queue()).concurrency(concurrency).start(handler)) {
      awaitLastAck(tally);
      end = System.nanoTime();
    }
    tally.verify();
    return end - start;
  }

  @Override
  public Histogram latency(Pace pace, int concurrency) throws Exception {
    Jobs jobs = new Jobs(pace.count());
    Tally tally = new Tally(jobs);
    long[] starts = new long[pace.count()];
    Handler<byte[]> handler =
        job -> {
          starts[jobs.idOf(job.payload())] = System.nanoTime();
          tally.arrived(job.payload());
        };
    long firstSend;
    try (Worker worker = Worker.on(queue()).concurrency(concurrency).start(handler)) {
      firstSend = send(jobs, pace);
      awaitLastAck(tally);
    }
    tally.verify();
    return pace.lateness(firstSend, starts);
  }

  private long send(Jobs jobs, Pace pace) {
    PushOptions timing =
        pace.delay().isZero()
            ? PushOptions.defaults()
            : PushOptions.defaults().withDelay(pace.delay());
    List<CompletableFuture<PushResult>> pushes = new ArrayList<>(pace.count());
    long first = System.nanoTime() + Pace.LEAD_NANOS;
    for (int id = 0; id < pace.count(); id++) {
      long due = first + id * pace.intervalNanos();
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      if (pace.isLeisurely()) {
        queue().push(jobs.payload(id), timing);
      } else {
        pushes.add(queue().pushAsync(jobs.payload(id), timing));
      }
    }
    pushes.forEach(CompletableFuture::join);
    return first;
  }

  private void awaitLastAck(Tally tally) throws InterruptedException {
    tally.await();
    long start = System.nanoTime();
    while (depth() > 0) {
      if (System.nanoTime() - start > Tally.PATIENCE.toNanos()) {
        throw new IllegalStateException(name() + " left " + depth() + " jobs unacknowledged");
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }
}
