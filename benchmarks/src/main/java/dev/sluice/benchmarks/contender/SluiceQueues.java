package dev.sluice.benchmarks.contender;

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
import java.util.List;

/**
 * One worker on several reliable queues. Only the worker goes through the proxy: filling and
 * counting are not what is measured.
 */
public final class SluiceQueues implements Contender {
  private final String name;
  private final Workload workload;
  private final Redis near;
  private final Redis far;
  private List<Queue<byte[]>> busy = List.of();
  private List<Queue<byte[]>> served = List.of();

  /** For {@link Version}. */
  public SluiceQueues(String name, Bench bench, DelayProxy proxy, Workload workload) {
    this.name = name;
    this.workload = workload;
    near = bench.keep(Redis.connect(bench.url()));
    far = bench.keep(Redis.connect(proxy.url()));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void open() {
    if (served.isEmpty()) {
      busy = open(near, workload.busyNames(name));
      served = open(far, workload.names(name));
    }
  }

  @Override
  public void pushAll(Jobs jobs) {
    for (int i = 0; i < busy.size(); i++) {
      jobs.shareInBatches(i, busy.size(), busy.get(i)::pushAll);
    }
  }

  @Override
  public long depth() {
    return busy.stream().mapToLong(queue -> queue.admin().stats().total()).sum();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    Tally tally = new Tally(jobs);
    Worker.Builder<byte[]> builder = Worker.on(served.get(0)).concurrency(concurrency);
    served.subList(1, served.size()).forEach(builder::and);
    long end;
    try (Worker worker = builder.start(Sluice.handler(tally, workload.sleepMillis()))) {
      tally.await();
      for (Queue<byte[]> queue : busy) {
        Tally.awaitNone("unacknowledged jobs", () -> queue.admin().stats().total());
      }
      end = System.nanoTime();
    }
    tally.verify();
    return Workload.wholeRunNanos(jobs, end - tally.endOfUntimedPart());
  }

  private static List<Queue<byte[]>> open(Redis redis, List<String> names) {
    return names.stream()
        .<Queue<byte[]>>map(queue -> ReliableQueue.open(redis, queue, Codec.bytes()))
        .toList();
  }
}
