package dev.sluice.spring;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.Rate;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.Worker;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;

/**
 * Runs a worker for each method with {@link QueueWorker}. They have the last phase, so they start
 * after all else, and have stopped before any bean that a handler needs is stopped or destroyed.
 */
final class Workers implements SmartInitializingSingleton, SmartLifecycle {
  /**
   * How the claim loops are.
   *
   * @param up whether every worker that should be claiming reaches Redis
   * @param queues for each queue "claiming", "stopped", or the error
   */
  record Status(boolean up, Map<String, String> queues) {}

  private static final Logger LOG = LoggerFactory.getLogger(Workers.class);

  private final WorkerFinder finder;
  private final QueueFactory factory;
  private final SluiceProperties properties;
  private final Map<String, Worker> started = new ConcurrentHashMap<>();
  private volatile List<WorkerFinder.Found> methods = List.of();
  private volatile boolean running;

  Workers(WorkerFinder finder, QueueFactory factory, SluiceProperties properties) {
    this.finder = finder;
    this.factory = factory;
    this.properties = properties;
    Property.apply(
        "sluice.workers.grace-period",
        properties.workers().gracePeriod(),
        time -> Checks.notNegative("The grace period", time));
  }

  @Override
  public void afterSingletonsInstantiated() {
    methods = finder.find();
    factory.refuseUnusedSettings();
  }

  @Override
  public void start() {
    if (!running && properties.workers().enabled()) {
      running = true;
      methods.forEach(found -> started.put(found.queue().name(), start(found)));
    }
  }

  // Spring's limit on a phase applies only to asynchronous stops, so the grace period alone rules.
  @Override
  public void stop() {
    running = false;
    started.values().forEach(Worker::shutdown);
    started.values().forEach(Worker::close);
    started.clear();
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  Status status() {
    Map<String, String> queues = new TreeMap<>();
    boolean up = true;
    for (WorkerFinder.Found found : methods) {
      Worker worker = started.get(found.queue().name());
      boolean claiming = worker != null && worker.isRunning();
      Throwable failure = worker == null ? null : worker.failure().orElse(null);
      up &= failure == null && (worker == null || claiming || !running);
      queues.put(
          found.queue().name(),
          failure != null ? failure.toString() : claiming ? "claiming" : "stopped");
    }
    return new Status(up, queues);
  }

  private Worker start(WorkerFinder.Found found) {
    QueueProperties settings = properties.queue(found.queue().name());
    int concurrency = requireNonNullElse(settings.concurrency(), found.concurrency());
    Worker.Builder<Object> builder =
        Worker.on(found.queue())
            .concurrency(concurrency)
            .gracePeriod(properties.workers().gracePeriod());
    if (settings.ratePerSecond() != null) {
      builder.rate(Rate.perSecond(settings.ratePerSecond()));
    }
    LOG.info("{} serves the {} with concurrency {}", found.method(), found.queue(), concurrency);
    return builder.start(found.handler());
  }
}
