package dev.sluice.system.fault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Handler;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.RetryPolicy;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.core.internal.Threads;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The main class of the harness's processes. Arguments: role, URL, number, seed. */
final class Node {
  enum Role {
    /** Reads counts from standard input, and has each queue confirm that many more pushes. */
    PRODUCER,
    WORKER,
    /** A worker whose queues are {@link LossyQueue}s. */
    LOSSY_WORKER
  }

  static final Duration LEASE = Duration.ofSeconds(1);
  static final Duration TIMEOUT = Duration.ofMillis(500);
  static final String READY = "ready";
  static final String LOADED = "loaded";

  private Node() {}

  public static void main(String[] arguments) {
    System.setProperty(
        "org.slf4j.simpleLogger.log.dev.sluice.core.internal.queue.Failures", "error");
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, error) -> {
          new Error("Uncaught in " + thread.getName(), error).printStackTrace(System.err);
          Runtime.getRuntime().halt(1);
        });
    Role role = Role.valueOf(arguments[0]);
    Redis redis = patiently(() -> Redis.builder(arguments[1]).timeout(TIMEOUT).connect());
    List<Queue<String>> queues = patiently(() -> Fixtures.openAll(redis, Node::options));
    if (role == Role.PRODUCER) {
      produce(queues, Integer.parseInt(arguments[2]), Long.parseLong(arguments[3]));
    } else {
      Stream<Queue<String>> served =
          role == Role.WORKER ? queues.stream() : queues.stream().map(LossyQueue::around);
      worker(served.toList(), Event::print).closeOnExit().start(handler(Event::print));
      System.out.println(READY);
    }
  }

  static QueueOptions options(QueueOptions options) {
    return options
        .withLease(LEASE)
        .withMaxAttempts(3)
        .withRetryPolicy(RetryPolicy.fixed(Duration.ofMillis(20)));
  }

  static Worker.Builder<String> worker(List<Queue<String>> queues, Consumer<List<Event>> history) {
    List<Queue<String>> recorded = new ArrayList<>();
    queues.forEach(
        queue -> recorded.add(new Intercepted(queue, new Recorder(queue.name(), history))));
    return Fixtures.workerOn(recorded).concurrency(24).gracePeriod(LEASE);
  }

  static Handler<String> handler(Consumer<List<Event>> history) {
    return job -> {
      long item = Cargo.itemOf(job.payload());
      TimeUnit.MILLISECONDS.sleep(Cargo.work(item).toMillis());
      if (Cargo.alwaysFails(item) || (Cargo.failsOnce(item) && job.attempt() == 1)) {
        throw new IllegalStateException("Item " + item + " fails on purpose");
      }
      history.accept(List.of(Event.of(Event.Kind.DONE, job.queue(), item)));
    };
  }

  private static void produce(List<Queue<String>> queues, int number, long seed) {
    Map<Loader, Executor> loaders = new HashMap<>();
    for (Queue<String> queue : queues) {
      loaders.put(
          new Loader(queue, number, seed, Event::print), Executors.newSingleThreadExecutor());
    }
    System.out.println(READY);
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .mapToInt(Integer::parseInt)
        .forEach(
            count ->
                loaders.forEach(
                    (loader, thread) ->
                        thread.execute(
                            () -> {
                              loader.load(count);
                              System.out.println(LOADED);
                            })));
  }

  /** A loaded machine can make even a healthy Redis miss the short timeout. */
  private static <T> T patiently(Supplier<T> step) {
    while (true) {
      try {
        return step.get();
      } catch (RedisUnavailableException e) {
        Threads.sleep(TIMEOUT);
      }
    }
  }
}
