package dev.sluice.spring.internal.recurring;

import dev.sluice.api.Feature;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Schedules;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.SluiceProperties;
import dev.sluice.spring.internal.worker.Workers;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Declares the schedules that the code has, and removes those that it once had.
 *
 * <p>During a rolling deploy, old and new processes have different jobs, and neither knows which of
 * them is to stay. So a schedule goes only when its queue has been without a live worker for some
 * time, and the process that started last decides on a schedule's timing.
 */
public final class ScheduleKeeper implements SmartLifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleKeeper.class);
  private static final int CHECKS_BEFORE_A_REMOVAL = 5;

  private final Redis redis;
  private final Queues queues;
  private final RecurringJobs code;
  private final Workers workers;
  private final boolean enabled;
  private final Duration interval;
  private final Map<String, Integer> checksWithoutAWorker = new ConcurrentHashMap<>();
  private volatile @Nullable ScheduledExecutorService timer;

  public ScheduleKeeper(
      Redis redis,
      Queues queues,
      RecurringJobs code,
      Workers workers,
      SluiceProperties properties) {
    this.redis = redis;
    this.queues = queues;
    this.code = code;
    this.workers = workers;
    this.enabled = properties.workers().enabled() && !code.application().isEmpty();
    this.interval =
        Property.blame(
                "sluice.recurring.remove-after",
                () -> Checks.positive("The time", properties.recurring().removeAfter()))
            .dividedBy(CHECKS_BEFORE_A_REMOVAL);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A check logs its own failure.
  public void start() {
    if (!enabled || isRunning()) {
      return;
    }
    code.jobs().forEach(job -> redis.whenConnected(job::declare));
    CustomizableThreadFactory threads = new CustomizableThreadFactory("sluice-recurring-");
    threads.setDaemon(true);
    ScheduledExecutorService started = Executors.newSingleThreadScheduledExecutor(threads);
    started.scheduleWithFixedDelay(
        this::check, interval.toNanos(), interval.toNanos(), TimeUnit.NANOSECONDS);
    timer = started;
  }

  @Override
  public void stop() {
    ScheduledExecutorService running = timer;
    timer = null;
    if (running != null) {
      running.shutdownNow();
    }
  }

  @Override
  public boolean isRunning() {
    return timer != null;
  }

  private void check() {
    try {
      code.jobs().forEach(this::declareIfChanged);
      List<String> unserved = queues.names().stream().filter(this::isUnserved).toList();
      checksWithoutAWorker.keySet().retainAll(unserved);
      for (String name : unserved) {
        if (checksWithoutAWorker.merge(name, 1, Integer::sum) > CHECKS_BEFORE_A_REMOVAL) {
          removeOwnSchedules(queues.admin(name));
        }
      }
    } catch (RuntimeException e) {
      // In an outage no worker looks alive, so the count starts again.
      checksWithoutAWorker.clear();
      if (isRunning() && !(e instanceof RedisUnavailableException)) {
        LOG.warn("Can't check the schedules of recurring jobs: {}", e.toString());
      }
    }
  }

  /** An old process that restarted during a deploy has declared its own timing once more. */
  private void declareIfChanged(RecurringJobs.Job job) {
    boolean startedLast =
        job.queue().consumers().stream()
            .filter(ConsumerStatus::live)
            .max(Comparator.comparing(ConsumerStatus::startedAt).thenComparing(ConsumerStatus::id))
            .filter(last -> workers.isOwn(job.queue().name(), last.id()))
            .isPresent();
    if (startedLast
        && job.queue().schedules().list().stream()
            .noneMatch(stored -> stored.schedule().equals(job.schedule()))) {
      job.declare();
    }
  }

  /**
   * Whether the queue holds a schedule of this application that no live process has in its code.
   */
  private boolean isUnserved(String name) {
    if (!name.startsWith(code.application() + ".")
        || code.jobs().stream().anyMatch(job -> job.queue().name().equals(name))
        || queues.styleOf(name).filter(this::hasSchedules).isEmpty()) {
      return false;
    }
    QueueAdmin queue = queues.admin(name);
    return !ownSchedules(queue).isEmpty()
        && queue.consumers().stream().noneMatch(ConsumerStatus::live);
  }

  private boolean hasSchedules(String style) {
    return queues.styles().contains(style) && queues.featuresOf(style).contains(Feature.SCHEDULES);
  }

  private List<String> ownSchedules(QueueAdmin queue) {
    Schedules schedules = queue.schedules();
    return schedules.list().stream()
        .map(stored -> stored.schedule().name())
        .filter(name -> queue.name().equals(code.application() + "." + name))
        .filter(
            name ->
                code.application()
                    .equals(schedules.job(name).options().headers().get(RecurringJobs.OWNER)))
        .toList();
  }

  private void removeOwnSchedules(QueueAdmin queue) {
    try {
      ownSchedules(queue).forEach(queue.schedules()::remove);
      LOG.info("Removed the schedule of \"{}\", which is no longer in the code", queue.name());
      QueueStats stats = queue.stats();
      if (stats.ready() + stats.delayed() + stats.inFlight() + stats.dead() == 0
          && queue.schedules().list().isEmpty()) {
        queue.remove();
      }
    } catch (NotFoundException e) {
      LOG.debug("Another process has removed the schedule of \"{}\"", queue.name());
    }
  }
}
