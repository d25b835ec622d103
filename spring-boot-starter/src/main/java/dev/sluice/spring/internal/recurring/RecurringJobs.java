package dev.sluice.spring.internal.recurring;

import static dev.sluice.spring.internal.worker.BeanMethod.require;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Feature;
import dev.sluice.api.Handler;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.spring.Recurring;
import dev.sluice.spring.internal.queue.QueueOpener;
import dev.sluice.spring.internal.worker.AnnotatedMethod;
import dev.sluice.spring.internal.worker.BeanMethod;
import dev.sluice.spring.internal.worker.ServedQueue;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;

/**
 * Finds the methods with {@link Recurring}. Each gets a queue of its own, so a run reaches only a
 * process that has the method, and a schedule that no process has any more gives no runs.
 */
public final class RecurringJobs implements ServedQueue.Finder {
  /** The header that tells the application's own schedules from all others. */
  static final String OWNER = "sluice-recurring";

  private static final String OFF = "-";

  /** Few, so that a run which keeps failing soon makes way for the next tick. */
  private static final int DEFAULT_ATTEMPTS = 3;

  /** A schedule that the code asks for. */
  @SuppressWarnings("ArrayRecordComponent") // Jobs are never compared.
  record Job(QueueAdmin queue, Schedule schedule, byte[] payload, String application) {
    void declare() {
      queue
          .schedules()
          .declare(schedule, payload, PushOptions.defaults().withHeader(OWNER, application));
    }
  }

  private final ConfigurableListableBeanFactory beans;
  private final QueueOpener queues;
  private final String application;
  private final List<Job> jobs = new CopyOnWriteArrayList<>();

  public RecurringJobs(
      ConfigurableListableBeanFactory beans, QueueOpener queues, Environment environment) {
    this.beans = beans;
    this.queues = queues;
    this.application = environment.getProperty("spring.application.name", "");
  }

  @Override
  public List<ServedQueue> find() {
    return AnnotatedMethod.findAll(beans, Recurring.class).stream()
        .flatMap(found -> found.blame(() -> serve(found)).stream())
        .toList();
  }

  /** The application's name; empty if it has none. */
  String application() {
    return application;
  }

  List<Job> jobs() {
    return jobs;
  }

  private Optional<ServedQueue> serve(AnnotatedMethod<Recurring> found) {
    Recurring annotation = found.annotation();
    require(
        !application.isEmpty(),
        "it needs spring.application.name, which tells this application's schedules from others");
    String name =
        annotation.name().isEmpty()
            ? found.beanClass().getSimpleName() + "." + found.method().getName()
            : resolve(annotation.name());
    String queueName = application + "." + name;
    if (resolve(annotation.cron()).equals(OFF)) {
      queues.markAsUsed(queueName);
      return Optional.empty();
    }
    Schedule schedule = scheduleOf(name, annotation);
    Handler<Object> handler = handlerOf(found);
    Codec<Object> codec = queues.jobCodecs().of(String.class, List::of);
    int attempts = requireNonNullElse(queues.settings(queueName).maxAttempts(), DEFAULT_ATTEMPTS);
    Queue<Object> queue =
        queues.openForWorker(queueName, codec, options -> options.withMaxAttempts(attempts));
    byte[] payload = queues.asStored(queueName, codec).encode(name);
    require(
        queue.admin().features().contains(Feature.SCHEDULES), "the " + queue + " has no schedules");
    jobs.add(new Job(queue.admin(), schedule, payload, application));
    return Optional.of(new ServedQueue(found.label(), queue, 1, worker -> worker.start(handler)));
  }

  private Handler<Object> handlerOf(AnnotatedMethod<Recurring> found) {
    List<Class<?>> parameters = List.of(found.method().getParameterTypes());
    require(
        parameters.isEmpty() || parameters.equals(List.of(Delivery.class)),
        "it must take nothing, or a Delivery<?>");
    BeanMethod method = found.bind(beans);
    return job -> method.call(parameters.isEmpty() ? new Object[0] : new Object[] {job});
  }

  private Schedule scheduleOf(String name, Recurring annotation) {
    String cron = resolve(annotation.cron());
    String every = resolve(annotation.every());
    require(cron.isEmpty() != every.isEmpty(), "it needs either cron or every");
    Schedule schedule =
        cron.isEmpty()
            ? Schedule.every(name, DurationStyle.detectAndParse(every))
            : Schedule.cron(name, cron, zone(resolve(annotation.zone())));
    // This parses the expression, which must not wait until Redis is there.
    schedule.nextRunAfter(Instant.now());
    return schedule.withCatchUp(annotation.catchUp()).withOverlap(annotation.overlap());
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("there is no time zone \"" + name + "\"", e);
    }
  }

  private String resolve(String text) {
    return String.valueOf(beans.resolveEmbeddedValue(text)).strip();
  }
}
