package dev.sluice.benchmarks.contender;

import dev.sluice.api.BatchHandler;
import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;

/** A batch handler on one reliable queue. Only the worker goes through the proxy. */
public final class SluiceBatches implements Contender {
  public static final int BATCH_SIZE = 100;
  public static final int CALL_MILLIS = 5;

  private final int callsAtOnce;
  private final Queue<byte[]> near;
  private final Queue<byte[]> far;
  private final LongAdder calls = new LongAdder();
  private final LongAdder handled = new LongAdder();

  public SluiceBatches(Bench bench, DelayProxy proxy, int callsAtOnce) {
    this.callsAtOnce = callsAtOnce;
    String queue = "batches-" + callsAtOnce;
    near = ReliableQueue.open(bench.keep(Redis.connect(bench.url())), queue, Codec.bytes());
    far = ReliableQueue.open(bench.keep(Redis.connect(proxy.url())), queue, Codec.bytes());
  }

  @Override
  public String name() {
    return "Sluice reliable, concurrency " + callsAtOnce;
  }

  @Override
  public void pushAll(Jobs jobs) {
    jobs.inBatches(near::pushAll);
  }

  @Override
  public long depth() {
    return near.admin().stats().total();
  }

  /** The rate at which every call is full, and follows the last with no pause. */
  public double idealPerSecond() {
    return callsAtOnce * BATCH_SIZE * 1000.0 / CALL_MILLIS;
  }

  /** The mean size of all batches so far. */
  public double jobsPerCall() {
    return handled.doubleValue() / calls.doubleValue();
  }

  @Override
  public long drain(Jobs jobs, int ignoredConcurrency) throws Exception {
    Tally tally = new Tally(jobs);
    BatchHandler<byte[]> handler =
        batch -> {
          Thread.sleep(CALL_MILLIS);
          calls.increment();
          handled.add(batch.size());
          batch.forEach(job -> tally.arrived(job.payload()));
        };
    long end;
    try (Worker worker =
        Worker.on(far)
            .concurrency(callsAtOnce)
            .startBatches(BATCH_SIZE, Duration.ofSeconds(1), handler)) {
      tally.await();
      Tally.awaitNone("unacknowledged jobs", this::depth);
      end = System.nanoTime();
    }
    tally.verify();
    return Workload.wholeRunNanos(jobs, end - tally.endOfUntimedPart());
  }
}
