package dev.sluice.micrometer;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The depths, ages and totals of all queues of a namespace, whichever processes serve them. One
 * reading, renewed in the background, is behind all its meters, so a scrape never waits for Redis.
 */
public final class QueueMetrics implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(QueueMetrics.class);

  private record Key(String queue, String style) {}

  private final Queues queues;
  private final String namespace;
  private final MeterRegistry registry;
  private final int maxQueues;
  private final Map<Key, QueueMeters> meters = new HashMap<>();
  private final List<Meter> summary;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(QueueMetrics::newDaemon);
  private volatile boolean up = true;
  private volatile int omitted;

  private QueueMetrics(Builder builder, MeterRegistry registry) {
    this.queues = Queues.of(builder.redis);
    this.namespace = builder.redis.namespace();
    this.registry = requireNonNull(registry, "registry");
    this.maxQueues = builder.maxQueues;
    this.summary =
        List.of(
            Gauge.builder("sluice.redis.up", () -> up ? 1 : 0)
                .description("1 if the last reading of the queues succeeded")
                .tag("prefix", namespace)
                .register(registry),
            Gauge.builder("sluice.queues.omitted", () -> omitted)
                .description("Queues that can't be read, or are over the limit")
                .tag("prefix", namespace)
                .register(registry));
  }

  /** Starts from a connection, which it never closes. */
  public static Builder on(Redis redis) {
    return new Builder(requireNonNull(redis, "redis"));
  }

  /** Takes a reading now. If that fails, gauges are NaN and {@code sluice.redis.up} is 0. */
  public synchronized void refresh() {
    if (timer.isShutdown()) {
      return;
    }
    try {
      Set<String> unreadable = new HashSet<>();
      List<QueueStats> reading = queues.stats((name, error) -> unreadable.add(name));
      show(reading);
      meters.forEach((key, queue) -> queue.readDetails(() -> queues.admin(key.queue())));
      omitted = unreadable.size() + reading.size() - meters.size();
      up = true;
    } catch (RuntimeException e) {
      if (up) {
        LOG.warn("Can't read the queues for their metrics, and keeps trying: {}", e.toString());
      }
      meters.values().forEach(queue -> queue.update(null));
      up = false;
    }
  }

  /** Stops reading, and removes its meters. */
  @Override
  public synchronized void close() {
    timer.shutdown();
    show(List.of());
    summary.forEach(registry::remove);
  }

  private static Thread newDaemon(Runnable task) {
    Thread thread = new Thread(task, "sluice-metrics");
    thread.setDaemon(true);
    return thread;
  }

  private void show(List<QueueStats> reading) {
    Map<Key, QueueStats> listed = new LinkedHashMap<>();
    reading.forEach(stats -> listed.put(new Key(stats.name(), stats.style()), stats));
    for (Key key : List.copyOf(meters.keySet())) {
      if (!listed.containsKey(key)) {
        requireNonNull(meters.remove(key)).remove();
      }
    }
    listed.forEach(
        (key, stats) -> {
          QueueMeters known = meters.get(key);
          if (known != null) {
            known.update(stats);
          } else if (meters.size() < maxQueues) {
            String name = QueueNames.full(namespace, key.queue());
            Tags tags = QueueNames.tags(name, key.style());
            meters.put(key, new QueueMeters(registry, tags, stats, queues.featuresOf(key.style())));
          }
        });
  }

  /** The settings of a {@link QueueMetrics}. Each method checks its value. */
  public static final class Builder {
    private final Redis redis;
    private Duration interval = Duration.ofSeconds(10);
    private int maxQueues = QueueNames.DEFAULT_LIMIT;

    private Builder(Redis redis) {
      this.redis = redis;
    }

    /**
     * The time between readings, each of which asks Redis about every queue. Default: 10 seconds.
     */
    public Builder interval(Duration interval) {
      this.interval = Checks.positive("The interval", interval);
      return this;
    }

    /**
     * The most queues that have meters. {@code sluice.queues.omitted} counts the rest. Default:
     * 200.
     */
    public Builder maxQueues(int queues) {
      maxQueues = QueueNames.checkLimit(queues);
      return this;
    }

    /** Takes the first reading, and registers the meters. */
    public QueueMetrics start(MeterRegistry registry) {
      QueueMetrics metrics = new QueueMetrics(this, registry);
      metrics.refresh();
      long millis = interval.toMillis();
      var unused =
          metrics.timer.scheduleWithFixedDelay(
              metrics::refresh, millis, millis, TimeUnit.MILLISECONDS);
      return metrics;
    }
  }
}
