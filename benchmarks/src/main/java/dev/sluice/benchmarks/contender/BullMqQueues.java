package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Workload;
import java.util.List;
import java.util.Map;

/** BullMQ on several queues. It needs a worker for each, and those share out the slots evenly. */
public final class BullMqQueues implements Contender {
  private final Workload workload;
  private final List<String> names;
  private final Node producer;
  private final Node consumer;

  /** Only the workers go through the proxy. */
  public BullMqQueues(Bench bench, DelayProxy proxy, Workload workload) throws Exception {
    this.workload = workload;
    names = workload.names(name());
    producer = Node.start(bench, "bullmq", bench.port());
    consumer = Node.start(bench, "bullmq", proxy.port());
  }

  @Override
  public String name() {
    return "BullMQ";
  }

  @Override
  public void pushAll(Jobs jobs) throws Exception {
    producer.call("pushAll", jobs, Map.of("names", names, "batch", Jobs.BATCH));
  }

  @Override
  public long depth() throws Exception {
    return producer.call("depth", Map.of("names", names)).asLong();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    Map<String, Object> settings =
        Map.of(
            "names",
            names,
            "concurrency",
            concurrency / names.size(),
            "sleepMillis",
            workload.sleepMillis(),
            "untimed",
            Workload.untimed(jobs));
    return Workload.wholeRunNanos(jobs, consumer.call("drainSteadily", jobs, settings).asLong());
  }
}
