package dev.sluice.block;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.QueueOptions;
import dev.sluice.api.RetryPolicy;
import dev.sluice.api.internal.Checks;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/** How one handle of a block queue works. Immutable: each {@code with} method returns a copy. */
public final class BlockOptions {
  /** A class's limits: at how many items, of both priorities, a low or a high one is refused. */
  record Capacity(int low, int high) {
    Capacity {
      Checks.atLeast("The limit for low priority", 0, low);
      Checks.atLeast("The limit for high priority", 0, high);
    }
  }

  private static final int DEFAULT_RUNS = 30;
  private static final int DEFAULT_TIMEOUT_MILLIS = 4000;
  private static final BlockOptions DEFAULTS =
      new BlockOptions(
          QueueOptions.defaults()
              .withMaxAttempts(DEFAULT_RUNS)
              .withRetryPolicy(RetryPolicy.fixed(Duration.ZERO))
              .withHandlerTimeout(Duration.ofMillis(DEFAULT_TIMEOUT_MILLIS))
              .withHandlerBackOff(true),
          new Capacity(1024, 2048),
          new Capacity(3072, 4096));

  private final QueueOptions queue;
  final Capacity processable;
  final Capacity unprocessable;

  private BlockOptions(QueueOptions queue, Capacity processable, Capacity unprocessable) {
    Checks.between("The number of attempts", 1, Member.MAX_RETRIES, queue.maxAttempts());
    this.queue = queue;
    this.processable = processable;
    this.unprocessable = unprocessable;
  }

  /** The defaults that each {@code with} method states, whatever the environment says. */
  public static BlockOptions defaults() {
    return DEFAULTS;
  }

  /** The same as {@link #fromEnvironment(Map)} with this process's environment. */
  public static BlockOptions fromEnvironment() {
    return fromEnvironment(System.getenv());
  }

  /**
   * The defaults, changed by {@code SIMQUEUE_MAX_RETRIES} (runs, the first included), {@code
   * SIMQUEUE_WORKER_TIMEOUT_MS} and {@code
   * SIMQUEUE_MAX_QUEUED_{PROCESSABLE,UNPROCESSABLE}_ITEMS_{LOW,HIGH}_PRIO}. A blank one is unset.
   *
   * @throws IllegalArgumentException naming a variable whose value is bad
   */
  public static BlockOptions fromEnvironment(Map<String, String> environment) {
    int runs = number(environment, "MAX_RETRIES", 1, Member.MAX_RETRIES).orElse(DEFAULT_RUNS);
    int timeout =
        number(environment, "WORKER_TIMEOUT_MS", 1, Integer.MAX_VALUE)
            .orElse(DEFAULT_TIMEOUT_MILLIS);
    return new BlockOptions(
        DEFAULTS.queue.withMaxAttempts(runs).withHandlerTimeout(Duration.ofMillis(timeout)),
        capacity(environment, "PROCESSABLE", DEFAULTS.processable),
        capacity(environment, "UNPROCESSABLE", DEFAULTS.unprocessable));
  }

  /**
   * How many items may wait for the next block before a push of low, or of high, priority is
   * refused. Both priorities are counted. Default: 1,024 and 2,048.
   */
  public BlockOptions withProcessableLimits(int low, int high) {
    return new BlockOptions(queue, new Capacity(low, high), unprocessable);
  }

  /** The same as {@link #withProcessableLimits}, for later blocks. Default: 3,072 and 4,096. */
  public BlockOptions withUnprocessableLimits(int low, int high) {
    return new BlockOptions(queue, processable, new Capacity(low, high));
  }

  /**
   * Changes the options that every style has. Here they start at 30 runs (65,535 at most), a
   * handler timeout of 4 seconds, and back-off for failing handlers.
   */
  public BlockOptions withQueueOptions(UnaryOperator<QueueOptions> change) {
    return new BlockOptions(
        requireNonNull(change.apply(queue), "options"), processable, unprocessable);
  }

  /** See {@link #withQueueOptions}. */
  public QueueOptions queueOptions() {
    return queue;
  }

  private static Capacity capacity(Map<String, String> environment, String kind, Capacity unset) {
    String prefix = "MAX_QUEUED_" + kind + "_ITEMS_";
    return new Capacity(
        number(environment, prefix + "LOW_PRIO", 0, Integer.MAX_VALUE).orElse(unset.low()),
        number(environment, prefix + "HIGH_PRIO", 0, Integer.MAX_VALUE).orElse(unset.high()));
  }

  private static OptionalInt number(
      Map<String, String> environment, String setting, int least, int most) {
    String variable = "SIMQUEUE_" + setting;
    String text = environment.getOrDefault(variable, "").strip();
    if (text.isEmpty()) {
      return OptionalInt.empty();
    }
    long value = text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          variable
              + " must be a whole number from "
              + least
              + " to "
              + most
              + ", not \""
              + text
              + "\"");
    }
    return OptionalInt.of((int) value);
  }
}
