package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Failing;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Paced;
import dev.sluice.benchmarks.report.Report;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** BullMQ, with a Node.js process for its producer and one for its worker. */
public final class BullMq implements Paced, Failing {
  private final Node producer;
  private final Node consumer;

  public BullMq(Bench bench) throws Exception {
    producer = Node.start(bench, "bullmq", bench.port());
    consumer = Node.start(bench, "bullmq", bench.port());
  }

  @Override
  public String name() {
    return "BullMQ";
  }

  @Override
  public void pushAll(Jobs jobs) throws Exception {
    pushAll(jobs, Jobs.BATCH);
  }

  public void pushAll(Jobs jobs, int batch) throws Exception {
    producer.call("pushAll", jobs, Map.of("batch", batch));
  }

  public void pushSingly(Jobs jobs, int producers) throws Exception {
    producer.call("pushSingly", jobs, Map.of("producers", producers));
  }

  @Override
  public long depth() throws Exception {
    return producer.call("depth", Map.of()).asLong();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return consumer.call("drain", jobs, Map.of("concurrency", concurrency)).asLong();
  }

  @Override
  public Histogram latency(Pace pace, int concurrency) throws Exception {
    Jobs jobs = new Jobs(pace.count());
    consumer.call("listen", jobs, Map.of("concurrency", concurrency));
    Map<String, Number> timetable =
        Map.of(
            "leadNanos", Pace.LEAD_NANOS,
            "intervalNanos", pace.intervalNanos(),
            "delayMillis", pace.delay().toMillis());
    long firstSend = producer.call("pace", jobs, timetable).asLong();
    long[] starts = Report.JSON.treeToValue(consumer.call("starts", Map.of()), long[].class);
    return pace.lateness(firstSend, starts);
  }

  @Override
  public void pushRetryable(Jobs jobs) throws Exception {
    producer.call(
        "pushAll", jobs, Map.of("batch", Jobs.BATCH, "retryMillis", RETRY_AFTER.toMillis()));
  }

  @Override
  public long failAll(Jobs jobs, int concurrency) throws Exception {
    return consumer
        .call("failAll", jobs, Map.of("concurrency", concurrency, "frames", FRAMES))
        .asLong();
  }
}
