package dev.sluice.micrometer;

import dev.sluice.api.status.HistoryStats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The meters that show the latest reading of one queue's history. */
final class HistoryMeters {
  private final MeterRegistry registry;
  private final List<Meter> meters;
  private volatile @Nullable HistoryStats reading;
  private volatile long cancelled;

  HistoryMeters(MeterRegistry registry, Tags tags, HistoryStats first) {
    this.registry = registry;
    this.reading = first;
    this.cancelled = first.cancelled();
    this.meters =
        List.of(
            Gauge.builder("sluice.queue.history.jobs", () -> read(HistoryStats::jobs))
                .description("Finished jobs that are kept")
                .tags(tags)
                .register(registry),
            Gauge.builder("sluice.queue.history.bytes", () -> read(HistoryStats::bytes))
                .description("The bytes that finished jobs count against the history's bound")
                .tags(tags)
                .register(registry),
            FunctionCounter.builder("sluice.queue.cancelled", this, self -> (double) self.cancelled)
                .description("Jobs that finished as cancelled, in all processes")
                .tags(tags)
                .register(registry));
  }

  /** Shows a new reading. Without one, the gauges are NaN and the counter stands still. */
  void update(@Nullable HistoryStats stats) {
    reading = stats;
    if (stats != null) {
      cancelled = stats.cancelled();
    }
  }

  void remove() {
    meters.forEach(registry::remove);
  }

  private double read(ToDoubleFunction<HistoryStats> value) {
    HistoryStats stats = reading;
    return stats == null ? Double.NaN : value.applyAsDouble(stats);
  }
}
