package dev.sluice.reliable.internal;

import dev.sluice.api.PushOptions;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Outgoing;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** The push options that are kept beside a job's record: awaiting, a lasting id, and a debounce. */
final class IdRules {
  private IdRules() {}

  /** Refuses options that contradict each other. */
  static void check(PushOptions options) {
    boolean isDebounced = options.debounce().isPresent();
    boolean isLasting = options.uniqueFor().isPresent();
    if (isLasting && options.id().isEmpty()) {
      throw new IllegalArgumentException("A lasting id needs an id: give the job one");
    }
    if (isDebounced && options.id().isEmpty()) {
      throw new IllegalArgumentException("A debounce needs an id: give the job one");
    }
    if (isDebounced && isLasting) {
      throw new IllegalArgumentException(
          "A job can't have both a debounce, where the last push wins, and a lasting id, where the first does");
    }
    if (isDebounced && (options.delay().isPresent() || options.dueAt().isPresent())) {
      throw new IllegalArgumentException(
          "A job can't have both a debounce and a delay or due time: the debounce sets when it runs");
    }
  }

  /** The options for a job's record, in which a debounce is a delay. */
  static PushOptions asRecorded(PushOptions options) {
    return options.debounce().isPresent() ? options.withDelay(options.debounce().get()) : options;
  }

  static boolean areUsedBy(PushOptions options) {
    return options.isAwaited() || options.uniqueFor().isPresent() || options.debounce().isPresent();
  }

  /** Adds how many jobs have rules, and then the index and the rules of each. */
  static void addTo(Args args, List<Outgoing> items) {
    int[] indexes =
        IntStream.range(0, items.size()).filter(i -> areUsedBy(items.get(i).options())).toArray();
    args.add(indexes.length);
    for (int index : indexes) {
      PushOptions options = items.get(index).options();
      args.add(index).add(options.isAwaited()).add(options.uniqueFor().orElse(Duration.ZERO));
      args.add(options.debounce().isPresent()).add(options.debounceMaxWait().orElse(Duration.ZERO));
    }
  }
}
