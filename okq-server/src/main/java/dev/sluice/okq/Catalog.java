package dev.sluice.okq;

import dev.sluice.api.Codec;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.reliable.ReliableQueue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The queues that clients have named. One that falls out of use is let go. */
final class Catalog {
  private static final String STYLE = "reliable";
  private static final Duration KEPT_UNUSED = Duration.ofMinutes(5);

  private record Entry(ServedQueue queue, long usedAt) {}

  private final Redis redis;
  private final Queues registry;
  private final RedisThreads threads;
  private final PushBuffer.Room room;
  private final Map<String, Entry> entries = new ConcurrentHashMap<>();

  Catalog(Redis redis, RedisThreads threads, PushBuffer.Room room) {
    this.redis = redis;
    this.registry = Queues.of(redis);
    this.threads = threads;
    this.room = room;
  }

  /** The queue, created if need be. */
  ServedQueue open(String name) {
    return known(name).orElseGet(() -> add(name));
  }

  /** The queue, if it is in use here or exists in Redis. */
  Optional<ServedQueue> find(String name) {
    return known(name).or(() -> findAfresh(name));
  }

  /** The queue, if it exists in Redis now or is about to. */
  Optional<ServedQueue> findAfresh(String name) {
    Optional<ServedQueue> filling = known(name).filter(queue -> !queue.buffer().isEmpty());
    if (filling.isPresent()) {
      return filling;
    }
    return registry.styleOf(name).map(style -> style.equals(STYLE) ? open(name) : add(name));
  }

  List<ServedQueue> served() {
    return entries.values().stream().map(Entry::queue).toList();
  }

  /** The counts of all reliable queues, by name. */
  List<QueueStats> stats() {
    // Queues of other styles can't always be opened here, and are of no use to okq clients.
    return registry.stats((name, error) -> {}).stream()
        .filter(stats -> stats.style().equals(STYLE))
        .toList();
  }

  void closeUnused() {
    long limit = System.nanoTime() - KEPT_UNUSED.toNanos();
    entries.forEach(
        (name, entry) -> {
          ServedQueue queue = entry.queue();
          if (entry.usedAt() - limit < 0
              && queue.buffer().isEmpty()
              && queue.watch().isIdle()
              && entries.remove(name, entry)) {
            queue.watch().close();
          }
        });
  }

  private Optional<ServedQueue> known(String name) {
    return Optional.ofNullable(
            entries.computeIfPresent(
                name, (same, entry) -> new Entry(entry.queue(), System.nanoTime())))
        .map(Entry::queue);
  }

  /** Fails, with the reason, for a queue of another style. */
  private ServedQueue add(String name) {
    ServedQueue opened =
        new ServedQueue(
            ReliableQueue.open(redis, name, Codec.bytes()),
            () -> registry.styleOf(name).filter(STYLE::equals).isPresent(),
            threads,
            room);
    Entry earlier = entries.putIfAbsent(name, new Entry(opened, System.nanoTime()));
    if (earlier != null) {
      return earlier.queue();
    }
    opened.watch().start(QueueContext.of(opened.jobs()));
    return opened;
  }
}
