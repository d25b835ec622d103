package dev.sluice.benchmarks.contender;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Outage;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** One worker that serves queues on two nodes of a Cluster. */
public final class SluiceOnCluster implements Outage {
  private static final int LONG_JOBS = 4;

  private final Layout layout;
  private final Redis redis;
  private final Redis rivalRedis;
  private final Queue<byte[]> healthy;
  private final Queue<byte[]> longJobs;
  private final Queue<byte[]> frozen;
  private final LongAdder healthyDone = new LongAdder();
  private final CountDownLatch longJobsStarted = new CountDownLatch(LONG_JOBS);
  private final CountDownLatch end = new CountDownLatch(1);

  /** For {@link Version}. */
  public SluiceOnCluster(Layout layout) {
    this.layout = layout;
    redis = Redis.cluster(layout.seeds()).connect();
    rivalRedis = Redis.cluster(layout.seeds()).connect();
    healthy = open(redis, layout.healthy());
    longJobs = open(redis, layout.longJobs());
    frozen = open(redis, layout.frozen());
  }

  @Override
  public void start(int jobs) throws InterruptedException {
    new Jobs(LONG_JOBS).inBatches(longJobs::pushAll);
    new Jobs(jobs).inBatches(healthy::pushAll);
    Worker.on(healthy).and(longJobs).and(frozen).concurrency(Workload.SLOTS).start(this::handle);
    if (!longJobsStarted.await(Tally.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      throw new IllegalStateException("The long jobs did not start");
    }
    // A lapsed lease is lost only once another consumer takes the job, so there has to be one.
    Worker.on(open(rivalRedis, layout.longJobs())).concurrency(LONG_JOBS).start(job -> {});
  }

  @Override
  public void fillFrozenQueue(int jobs) {
    new Jobs(jobs).inBatches(frozen::pushAll);
  }

  @Override
  public long healthyJobsDone() {
    return healthyDone.sum();
  }

  @Override
  public long lostLeases() {
    return Stream.of(healthy, longJobs)
        .mapToLong(queue -> queue.admin().stats().totals().lostLeases())
        .sum();
  }

  /** Closing a connection closes its workers. */
  @Override
  public void close() {
    end.countDown();
    rivalRedis.close();
    redis.close();
  }

  private void handle(Delivery<byte[]> job) throws InterruptedException {
    if (job.queue().equals(layout.longJobs())) {
      longJobsStarted.countDown();
      end.await();
      return;
    }
    Thread.sleep(HANDLER_MILLIS);
    if (job.queue().equals(layout.healthy())) {
      healthyDone.increment();
    }
  }

  private Queue<byte[]> open(Redis connection, String name) {
    QueueOptions options = QueueOptions.defaults().withLease(layout.lease());
    return ReliableQueue.open(connection, name, Codec.bytes(), options);
  }
}
