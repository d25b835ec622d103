package dev.sluice.outbox;

import dev.sluice.api.internal.Checks;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.util.NamedThreadFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An outbox's {@link Backlog} as Micrometer gauges. They are read in the background, so a scrape
 * never waits for the database. While it can't be read, they are NaN.
 */
public final class OutboxMetrics implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OutboxMetrics.class);

  private final Outbox outbox;
  private final MeterRegistry registry;
  private final List<Meter> meters;
  private final ScheduledExecutorService reader =
      Executors.newSingleThreadScheduledExecutor(new NamedThreadFactory("sluice-outbox-metrics"));
  private volatile @Nullable Backlog reading;

  private OutboxMetrics(Outbox outbox, MeterRegistry registry) {
    this.outbox = outbox;
    this.registry = registry;
    Tags tags = Tags.of("namespace", outbox.namespace());
    this.meters =
        List.of(
            Gauge.builder("sluice.outbox.rows", () -> value(Backlog::rows))
                .description("Committed jobs that wait in the outbox's table")
                .tags(tags)
                .register(registry),
            Gauge.builder("sluice.outbox.failing.rows", () -> value(Backlog::failingRows))
                .description("Rows of the outbox that have been refused")
                .tags(tags)
                .register(registry),
            TimeGauge.builder(
                    "sluice.outbox.oldest.age",
                    () -> value(backlog -> backlog.oldestAge().toMillis()),
                    TimeUnit.MILLISECONDS)
                .description("How long the oldest row of the outbox has waited")
                .tags(tags)
                .register(registry));
  }

  /** Registers the gauges, and reads the backlog now and after each interval. */
  public static OutboxMetrics start(Outbox outbox, MeterRegistry registry, Duration interval) {
    long millis = Checks.positive("The interval", interval).toMillis();
    OutboxMetrics metrics = new OutboxMetrics(outbox, registry);
    var unused =
        metrics.reader.scheduleWithFixedDelay(metrics::read, 0, millis, TimeUnit.MILLISECONDS);
    return metrics;
  }

  /** Stops reading, and removes the gauges. */
  @Override
  public void close() {
    reader.shutdown();
    meters.forEach(registry::remove);
  }

  private void read() {
    try {
      reading = outbox.backlog();
    } catch (RuntimeException e) {
      reading = null;
      LOG.debug("Can't read the outbox's backlog", e);
    }
  }

  private double value(ToDoubleFunction<Backlog> part) {
    Backlog backlog = reading;
    return backlog == null ? Double.NaN : part.applyAsDouble(backlog);
  }
}
