package dev.sluice.benchmarks.contender;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RetryPolicy;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Failing;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Paced;
import dev.sluice.benchmarks.measure.Stepwise;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.block.BlockOptions;
import dev.sluice.block.BlockQueue;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** A Sluice queue of any style, with its default options. */
public final class Sluice implements Paced, Failing, Stepwise {
  private static final AtomicInteger QUEUES = new AtomicInteger();

  private final String name;
  private final Function<String, Queue<byte[]>> opener;
  private @Nullable IntFunction<PushOptions> options;
  private @Nullable Queue<byte[]> queue;

  public Sluice(Bench bench, String style) {
    this(bench.keep(Redis.connect(bench.url())), style);
  }

  /** On a connection of the caller's. */
  public Sluice(Redis redis, String style) {
    this.name = "Sluice " + style;
    this.opener = queueName -> Queues.of(redis).open(queueName, style, Codec.bytes());
  }

  /** A reliable queue, for {@link Version}. */
  public Sluice(String name, Bench bench) {
    this(name, bench, (redis, queueName) -> ReliableQueue.open(redis, queueName, Codec.bytes()));
  }

  private Sluice(String name, Bench bench, BiFunction<Redis, String, Queue<byte[]>> opener) {
    Redis redis = bench.keep(Redis.connect(bench.url()));
    this.name = name;
    this.opener = queueName -> opener.apply(redis, queueName);
  }

  /** A block queue with no cap, since by default it takes only a few thousand items. */
  public static Sluice block(Bench bench) {
    BlockOptions roomy =
        BlockOptions.defaults().withProcessableLimits(Integer.MAX_VALUE, Integer.MAX_VALUE);
    return new Sluice(
        "Sluice block", bench, (redis, name) -> BlockQueue.open(redis, name, Codec.bytes(), roomy));
  }

  /** A reliable queue whose failed jobs wait for {@link Failing#RETRY_AFTER}. */
  public static Sluice retryingLate(Bench bench) {
    QueueOptions late = QueueOptions.defaults().withRetryPolicy(RetryPolicy.fixed(RETRY_AFTER));
    return new Sluice(
        "Sluice reliable",
        bench,
        (redis, name) -> ReliableQueue.open(redis, name, Codec.bytes(), late));
  }

  /** Sleeps for that long, if at all, and notes the job's arrival. */
  static Handler<byte[]> handler(Tally tally, int sleepMillis) {
    return job -> {
      if (sleepMillis > 0) {
        Thread.sleep(sleepMillis);
      }
      tally.arrived(job.payload());
    };
  }

  /** Makes bulk pushes give each job the options for its number. */
  public Sluice pushing(IntFunction<PushOptions> optionsById) {
    options = optionsById;
    return this;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void open() {
    queue = opener.apply("bench-" + QUEUES.incrementAndGet());
  }

  public Queue<byte[]> queue() {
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

  public void pushAll(Jobs jobs, IntFunction<PushOptions> optionsById) {
    Function<byte[], Message<byte[]>> message =
        job -> new Message<>(job, optionsById.apply(jobs.idOf(job)));
    jobs.inBatches(batch -> queue().pushEach(batch.stream().map(message).toList()));
  }

  @Override
  public void pushSingly(Jobs jobs, int threads) throws Exception {
    jobs.singly(threads, queue()::push);
  }

  @Override
  public void pullSingly(Jobs jobs) {
    Tally tally = new Tally(jobs);
    for (int i = 0; i < jobs.count(); i++) {
      Delivery<byte[]> job = queue().poll().orElseThrow();
      tally.arrived(job.payload());
      job.ack();
    }
    tally.verify();
  }

  @Override
  public long depth() {
    return queue().admin().stats().total();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return drain(jobs, concurrency, 0);
  }

  public long drain(Jobs jobs, int concurrency, int sleepMillis) throws Exception {
    Tally tally = new Tally(jobs);
    return timeWorker(tally, concurrency, handler(tally, sleepMillis), this::depth);
  }

  @Override
  public void pushRetryable(Jobs jobs) {
    pushAll(jobs);
  }

  @Override
  public long failAll(Jobs jobs, int concurrency) throws Exception {
    Tally tally = new Tally(jobs);
    Handler<byte[]> handler =
        job -> {
          tally.arrived(job.payload());
          failFromTheDepthOf(FRAMES);
        };
    return timeWorker(
        tally, concurrency, handler, () -> jobs.count() - queue().admin().stats().delayed());
  }

  private static void failFromTheDepthOf(int frames) {
    if (frames > 1) {
      failFromTheDepthOf(frames - 1);
    } else {
      throw new IllegalStateException("The database is down");
    }
  }

  /** Times a worker from its start until Redis has stored the outcome of every job. */
  private long timeWorker(
      Tally tally, int concurrency, Handler<byte[]> handler, LongSupplier unsettled)
      throws InterruptedException {
    long start = System.nanoTime();
    long end;
    try (Worker worker = Worker.on(queue()).concurrency(concurrency).start(handler)) {
      awaitOutcomes(tally, unsettled);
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
      awaitOutcomes(tally, this::depth);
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

  private static void awaitOutcomes(Tally tally, LongSupplier unsettled)
      throws InterruptedException {
    tally.await();
    Tally.awaitNone("jobs with no stored outcome", unsettled);
  }
}
