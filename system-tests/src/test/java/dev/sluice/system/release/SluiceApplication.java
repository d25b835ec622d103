package dev.sluice.system.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RetryPolicy;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Archive;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** {@link Version} compiles this against the released jar, so it may use only the released API. */
public final class SluiceApplication implements Application {
  private static final Duration PATIENCE = Duration.ofSeconds(45);
  private static final PushOptions PLAIN = PushOptions.defaults();

  private final List<Worker> workers = new ArrayList<>();
  private final Redis redis;
  private final Queues queues;
  private final String style;
  private final Queue<String> queue;
  private final QueueAdmin admin;

  public SluiceApplication(String url, String style) {
    this.redis = Redis.builder(url).timeout(PATIENCE).connect();
    this.queues = Queues.of(redis);
    this.style = style;
    this.queue = open(options -> options.withLease(Duration.ofHours(1)));
    this.admin = queue.admin();
  }

  @Override
  public Path originOf(String className) {
    try {
      return Path.of(
          Class.forName(className).getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (ClassNotFoundException | URISyntaxException e) {
      throw new IllegalArgumentException(className, e);
    }
  }

  @Override
  public void push(List<String> payloads) {
    queue.pushAll(payloads);
  }

  @Override
  public boolean pushWithId(String payload, String id, Map<String, String> headers) {
    PushOptions options = PLAIN.withId(id);
    for (Map.Entry<String, String> header : headers.entrySet()) {
      options = options.withHeader(header.getKey(), header.getValue());
    }
    return queue.push(payload, options).duplicate();
  }

  @Override
  public void pushWithPriority(String payload, int priority) {
    queue.push(payload, PLAIN.withPriority(priority));
  }

  @Override
  public void pushToGroup(String payload, String group) {
    queue.push(payload, PLAIN.withGroup(group));
  }

  @Override
  public void pushDelayed(String payload, long millis) {
    queue.push(payload, PLAIN.withDelay(Duration.ofMillis(millis)));
  }

  @Override
  public void schedule(String name, long everyMillis, String payload) {
    Schedule schedule = Schedule.every(name, Duration.ofMillis(everyMillis));
    admin.schedules().declare(schedule, payload.getBytes(UTF_8), PLAIN);
  }

  @Override
  public void startWorker(int concurrency, Consumer<Job> handler) {
    workers.add(Worker.on(queue).concurrency(concurrency).start(job -> handler.accept(seen(job))));
  }

  @Override
  public List<Job> drain() {
    List<Job> jobs = new CopyOnWriteArrayList<>();
    try (Worker worker = Worker.on(queue).untilEmpty().start(job -> jobs.add(seen(job)))) {
      if (!worker.awaitShutdown(PATIENCE)) {
        throw new AssertionError("The worker ran " + jobs + ", and left " + counts());
      }
    }
    return jobs;
  }

  @Override
  public Held claim(long leaseMillis, int maxAttempts) {
    Delivery<String> job =
        open(options ->
                options.withLease(Duration.ofMillis(leaseMillis)).withMaxAttempts(maxAttempts))
            .poll()
            .orElseThrow();
    return new Held() {
      @Override
      public boolean ack() {
        return job.ack();
      }

      @Override
      public boolean fail(Throwable error) {
        return job.fail(error);
      }
    };
  }

  @Override
  public boolean poll() {
    return queue.poll().map(Delivery::ack).isPresent();
  }

  @Override
  public Map<String, Long> counts() {
    QueueStats stats = admin.stats();
    return Arrays.stream(State.values())
        .filter(state -> stats.count(state) != 0)
        .collect(Collectors.toMap(State::label, stats::count));
  }

  @Override
  public Totals totals() {
    QueueStats.Totals totals = admin.stats().totals();
    return new Totals(totals.pushed(), totals.acked(), totals.failed(), totals.lostLeases());
  }

  @Override
  public List<Dead> dead() {
    List<Dead> dead = new ArrayList<>();
    admin.forEach(Selection.of(State.DEAD), item -> dead.add(seen(item)));
    return dead;
  }

  @Override
  public long requeueDead() {
    return admin.requeue(Selection.of(State.DEAD));
  }

  @Override
  public void pause() {
    admin.pause();
  }

  @Override
  public void resume() {
    admin.resume();
  }

  @Override
  public int consumers() {
    return admin.consumers().size();
  }

  @Override
  public void exportTo(Path file) {
    try (OutputStream out = Files.newOutputStream(file)) {
      Archive.export(admin, EnumSet.allOf(State.class), item -> item, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public long importFrom(Path file) {
    return Archive.at(file).importInto(admin);
  }

  @Override
  public long purge() {
    return admin.purge();
  }

  @Override
  public void close() {
    workers.forEach(Worker::close);
    redis.close();
  }

  private Queue<String> open(UnaryOperator<QueueOptions> change) {
    return queues.open(
        "jobs",
        style,
        Codec.string(),
        options ->
            change.apply(
                options
                    .withHandlerBackOff(false)
                    .withRetryPolicy(RetryPolicy.fixed(Duration.ZERO))));
  }

  private static Job seen(Delivery<String> job) {
    return new Job(
        job.id(), job.payload(), job.attempt(), job.lastError().orElse(""), job.headers());
  }

  private static Dead seen(Item item) {
    return new Dead(
        new String(item.payload(), UTF_8),
        item.failures(),
        item.lostLeases(),
        item.failure().error(),
        item.failure().stackTrace());
  }
}
