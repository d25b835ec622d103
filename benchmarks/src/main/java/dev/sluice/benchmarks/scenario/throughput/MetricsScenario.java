package dev.sluice.benchmarks.scenario.throughput;

import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.core.Redis;
import dev.sluice.micrometer.ProcessMetrics;
import dev.sluice.micrometer.QueueMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;

/** What metrics cost a worker with an empty handler, where they weigh the most. */
public final class MetricsScenario implements Scenario {
  @Override
  public String title() {
    return "Drain with metrics, empty handler";
  }

  @Override
  public void run(Bench bench) throws Exception {
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    Redis observed =
        bench.keep(Redis.builder(bench.url()).observer(ProcessMetrics.of(registry)).connect());
    Sluice measured = new Sluice(observed, "reliable");
    Entry.Step<Long> drainWhileReading =
        jobs -> {
          try (QueueMetrics depths =
              QueueMetrics.on(observed).interval(Duration.ofSeconds(1)).start(registry)) {
            return measured.drain(jobs, Entry.CONCURRENCY);
          }
        };
    List<Figure> rates =
        new Race(bench)
            .brief()
            .lasting(Duration.ofMillis(bench.size(400, 100)))
            .run(
                Entry.drain(bench, new Sluice(bench, "reliable")).with("no metrics"),
                Entry.drain(bench, measured, Jobs.USUAL_BYTES, drainWhileReading)
                    .with("Prometheus metrics"));
    if (rates.get(1).runs() > 0
        && registry.get("sluice.items.handling").tag("outcome", "success").timer().count() == 0) {
      throw new IllegalStateException("The metrics recorded nothing");
    }
    bench.check(
        Check.atLeast(
            "Drain rate with metrics, to that without", rates.get(1).over(rates.get(0)), 0.9));
  }
}
