package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Jobs;
import java.util.Map;

/** groupmq, a Node.js queue that is made for ordered groups. */
public final class GroupMq implements Contender {
  private final int groups;
  private final Node producer;
  private final Node consumer;

  /** Deals its jobs out to so many groups in turn. */
  public GroupMq(Bench bench, int groups) throws Exception {
    this.groups = groups;
    producer = Node.start(bench, "groupmq", bench.port());
    consumer = Node.start(bench, "groupmq", bench.port());
  }

  @Override
  public String name() {
    return "groupmq";
  }

  @Override
  public void pushAll(Jobs jobs) throws Exception {
    producer.call("pushAll", jobs, Map.of("groups", groups));
  }

  @Override
  public long depth() throws Exception {
    return producer.call("depth", Map.of()).asLong();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return consumer.call("drain", jobs, Map.of("concurrency", concurrency)).asLong();
  }
}
