package dev.sluice.core;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.BatchHandler;
import dev.sluice.api.Handler;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.Rate;
import dev.sluice.api.SluiceException;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.internal.queue.QueueComponents;
import dev.sluice.core.internal.worker.Handlers;
import dev.sluice.core.internal.worker.WorkerConfig;
import dev.sluice.core.internal.worker.WorkerLifecycle;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Runs handlers on the items of one or several queues, of any style.
 *
 * <p>It asks its queues side by side, and renews the leases of the items that it holds. While a
 * server is away it serves the queues on other servers, tries that one again after waits of up to
 * 30 seconds, and goes on by itself. An idle worker has no thread of its own, but a running worker
 * keeps the JVM alive.
 */
public final class Worker implements AutoCloseable {
  private final WorkerLifecycle lifecycle;

  private Worker(WorkerLifecycle lifecycle) {
    this.lifecycle = lifecycle;
  }

  /** Starts on one queue. */
  public static <T> Builder<T> on(Queue<T> queue) {
    return on(queue, 1);
  }

  /** Starts on one of several queues. See {@link Builder#and(Queue, int)} for the weight. */
  public static <T> Builder<T> on(Queue<T> queue, int weight) {
    return new Builder<T>().and(queue, weight);
  }

  /** Its id in the list of consumers. */
  public String id() {
    return lifecycle.consumerId();
  }

  /** Whether it has yet to finish shutting down. */
  public boolean isRunning() {
    return lifecycle.isRunning();
  }

  /** The error that keeps it from Redis at present, or that stopped it. Empty while all is well. */
  public Optional<Throwable> failure() {
    return Optional.ofNullable(lifecycle.failure());
  }

  /**
   * Waits until it has shut down, or this thread is interrupted, whose flag then stays set.
   *
   * @throws SluiceException if it stopped because of {@link Builder#maxFailures}
   */
  public void awaitShutdown() {
    awaitShutdown(Duration.ofNanos(Long.MAX_VALUE));
  }

  /** The same as {@link #awaitShutdown()} for a limited time. Returns whether it has shut down. */
  public boolean awaitShutdown(Duration timeout) {
    return lifecycle.await(timeout);
  }

  /** Begins what {@link #close} does, and returns at once. */
  public void shutdown() {
    lifecycle.stop();
  }

  /**
   * Stops claiming, hands back unstarted items, and waits for running handlers. Those that outlast
   * the grace period are interrupted, and each of their items goes back, with nothing counted, as
   * soon as its handler has ended. It waits half a second more for those handlers, and half a
   * second for Redis. From a handler, it does not wait.
   */
  @Override
  public void close() {
    lifecycle.close();
  }

  /**
   * A worker's settings. Leases and retries are set on each queue, by {@link QueueOptions}.
   *
   * @param <T> the type of the payloads
   */
  public static final class Builder<T> {
    private final WorkerConfig<T> config = new WorkerConfig<>();
    private @Nullable Integer concurrency;

    private Builder() {}

    /** Adds a queue with weight 1. */
    public Builder<T> and(Queue<T> queue) {
      return and(queue, 1);
    }

    /**
     * Adds a queue of the same connection and namespace. While several have items, each gets a
     * share of the claims in proportion to its weight.
     */
    public Builder<T> and(Queue<T> queue, int weight) {
      config.add(QueueComponents.of(queue), Checks.atLeast("A weight", 1, weight));
      return this;
    }

    /** How many items run at once. Default: 1, which runs them in the queue's order. */
    public Builder<T> concurrency(int slots) {
      concurrency = Checks.atLeast("The concurrency", 1, slots);
      return this;
    }

    /**
     * Interrupts a handler that runs longer, and fails the attempt. Default: as each queue's
     * options say.
     */
    public Builder<T> handlerTimeout(Duration timeout) {
      config.handlerTimeout = Checks.positive("The handler timeout", timeout);
      return this;
    }

    /**
     * How fast this worker starts items. For a limit across workers, see {@link Limits}. Default:
     * none.
     */
    public Builder<T> rate(Rate rate) {
      config.rate = requireNonNull(rate, "rate");
      return this;
    }

    /**
     * Runs handlers on your executor, which is never shut down. It should be able to run as many
     * tasks at once as the concurrency. Default: threads of the worker's own.
     */
    public Builder<T> executor(Executor executor) {
      config.executor = requireNonNull(executor, "executor");
      return this;
    }

    /**
     * Makes the handlers' threads, such as virtual ones, in place of an executor. Default: daemon
     * threads.
     */
    public Builder<T> threadFactory(ThreadFactory factory) {
      config.threadFactory = requireNonNull(factory, "factory");
      return this;
    }

    /** How long shutdown waits for running handlers. Default: 25 seconds, within Kubernetes' 30. */
    public Builder<T> gracePeriod(Duration time) {
      config.gracePeriod = Checks.notNegative("The grace period", time);
      return this;
    }

    /**
     * Stops after so many failed calls to Redis in a row; {@link #awaitShutdown} then throws.
     * Default: never.
     */
    public Builder<T> maxFailures(int failures) {
      config.maxFailures = Checks.atLeast("The number of failures", 1, failures);
      return this;
    }

    /**
     * Closes the worker when the JVM is asked to exit, as by SIGTERM or Ctrl-C. Default: no hook.
     */
    public Builder<T> closeOnExit() {
      config.closeOnExit = true;
      return this;
    }

    /**
     * Shuts down once nothing is ready, delayed or in flight in its queues. Default: it runs until
     * closed.
     */
    public Builder<T> untilEmpty() {
      config.untilEmpty = true;
      return this;
    }

    /** Starts the worker with one handler. */
    public Worker start(Handler<T> handler) {
      return launch(
          List.of(Backend.of(handler).withConcurrency(requireNonNullElse(concurrency, 1))));
    }

    /** Starts the worker with several handlers. Each item goes to one that has a free slot. */
    public Worker start(List<Backend<T>> backends) {
      if (backends.isEmpty()) {
        throw new IllegalArgumentException("A worker needs at least one back end");
      }
      if (concurrency != null) {
        throw new IllegalStateException(
            "With back ends, set the concurrency on each of them and not on the worker");
      }
      return launch(backends);
    }

    /**
     * Starts the worker with a handler that takes many items of one queue at once. The concurrency
     * and the handler timeout then count its calls.
     *
     * <p>No item is made dead by an error that its whole batch shared. It runs again in a smaller
     * batch, and at last alone, even if that takes one attempt more than it had.
     *
     * @param size the most items in a batch, up to 10,000
     * @param wait how long a batch's first item may wait for it to fill
     */
    public Worker startBatches(int size, Duration wait, BatchHandler<T> handler) {
      return launch(
          Handlers.ofBatches(
              config,
              requireNonNull(handler, "handler"),
              requireNonNullElse(concurrency, 1),
              Checks.between("The size of a batch", 1, 10_000, size),
              Checks.notNegative("The wait for a batch", wait)));
    }

    private Worker launch(List<Backend<T>> backends) {
      List<WorkerConfig.Backend<T>> settings =
          backends.stream()
              .map(
                  each ->
                      new WorkerConfig.Backend<>(
                          each.handler, each.concurrency, each.rate, each.backOff))
              .toList();
      return launch(Handlers.ofItems(config, settings));
    }

    private Worker launch(Handlers<T> handlers) {
      if (config.executor != null && config.threadFactory != null) {
        throw new IllegalStateException("Give a worker an executor or a thread factory, not both");
      }
      return new Worker(WorkerLifecycle.start(config, handlers));
    }
  }
}
