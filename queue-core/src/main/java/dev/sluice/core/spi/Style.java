package dev.sluice.core.spi;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import java.util.Map;
import java.util.Set;

/**
 * A kind of queue. List the class in {@code META-INF/services/dev.sluice.core.spi.Style}, and the
 * dashboard and the command can open its queues.
 */
public interface Style {
  /** The role of the key that is the queue's bare name, in a style that has such a key. */
  String BARE_KEY = "list";

  /** Its name in the registry, in flags and in pages. */
  String name();

  /** The newest version of its data in Redis. A queue stored in a higher one is refused. */
  int format();

  /**
   * The version that a new queue is marked with. A style that gives an older one here raises the
   * mark in its scripts, when they first store what that version does not have.
   */
  default int formatOfNewQueue() {
    return format();
  }

  /** What it can do beyond pushing and pulling. */
  Set<Feature> features();

  /**
   * Its keys: for each role the Redis type, as {@code TYPE} names it. The role {@code dead_jobs} is
   * the key {@code {name}:dead-jobs}, which scripts call {@code key.dead_jobs}. Every queue also
   * has {@code meta}, {@code receipts} and {@code old_receipts}.
   */
  Map<String, String> keys();

  /** Whether it has a place for dead items. If not, an import of any is refused. */
  default boolean keepsDead() {
    return true;
  }

  /**
   * Whether its exchange drops the dead items beyond {@code max-dead} and {@code max-dead-age}, two
   * fields of {@code meta}. If so, {@link StyledAdmin} reads and sets the queue's limits there.
   */
  default boolean limitsDead() {
    return false;
  }

  /** The options of a queue that is opened with none. */
  default QueueOptions defaults() {
    return QueueOptions.defaults();
  }

  /** Opens a queue of this style, creating it if need be. */
  <T> Queue<T> open(Redis redis, String name, Codec<T> codec, QueueOptions options);
}
