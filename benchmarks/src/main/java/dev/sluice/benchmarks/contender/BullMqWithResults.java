package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Answering;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.report.Report;
import java.util.Map;

/** BullMQ keeping every completed job with its return value, which spares it all trimming. */
public final class BullMqWithResults implements Answering {
  private final Node producer;
  private final Node consumer;

  public BullMqWithResults(Bench bench) throws Exception {
    producer = Node.start(bench, "bullmq", bench.port());
    consumer = Node.start(bench, "bullmq", bench.port());
  }

  @Override
  public String name() {
    return "BullMQ, keeping results";
  }

  @Override
  public void pushAll(Jobs jobs) throws Exception {
    producer.call("pushAll", jobs, Map.of("batch", Jobs.BATCH, "keep", true));
  }

  @Override
  public long depth() throws Exception {
    return producer.call("depth", Map.of()).asLong();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return consumer.call("drainWithResults", jobs, Map.of("concurrency", concurrency)).asLong();
  }

  @Override
  public long[] pushAndAwait(Jobs jobs, int concurrency) throws Exception {
    consumer.call("answer", jobs, Map.of("concurrency", concurrency));
    long[] nanos =
        Report.JSON.treeToValue(producer.call("pushAndAwait", jobs, Map.of()), long[].class);
    consumer.call("starts", Map.of());
    return nanos;
  }
}
