package dev.sluice.list.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.Style;
import java.util.Map;
import java.util.Set;

/** A style whose ready items are a plain list under the queue's name. */
public abstract class ListStyle implements Style {
  private static final Script CHANGE_STYLE = Script.load(ListStyle.class, "change-style");

  private final String name;

  /** Takes the style's name. */
  protected ListStyle(String name) {
    this.name = name;
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public int format() {
    return 1;
  }

  @Override
  public final Set<Feature> features() {
    return Set.of(Feature.FRONT);
  }

  @Override
  public Map<String, String> keys() {
    return Map.of(BARE_KEY, "list");
  }

  /**
   * Whoever opens a queue by its style's name can't know its processor, so Redis's record decides.
   */
  @Override
  public final <T> Queue<T> open(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    Queue<T> queue = openList(redis, name, codec, options);
    ((ListStore) Store.of(queue)).list().followRecordedEnds();
    return queue;
  }

  /** Gives this style to a FIFO or LIFO queue, and leaves any other as it is. */
  public final void takeOver(Redis redis, String queue) {
    Link link = Link.of(redis);
    String meta = "{" + link.key(Checks.keyName("A queue name", queue)) + "}:meta";
    link.retrying(call -> link.run(CHANGE_STYLE, Map.of("meta", meta), new Args().add(name)));
  }

  /** Opens a queue in this style. If it has another list style, the error says how to share it. */
  public final QueueContext openContext(Redis redis, String queue) {
    try {
      return QueueContext.open(redis, queue, this);
    } catch (ConflictException e) {
      String stored = Queues.of(redis).styleOf(queue).orElse(name);
      if (stored.equals(name) || !Set.of("fifo", "lifo", "durable").contains(stored)) {
        throw e;
      }
      throw new ConflictException(
          e.getMessage()
              + ". To share a list, push with ListProducer and consume with DurableQueue.takeOver");
    }
  }

  /** Opens a queue whose store is a {@link ListStore}. */
  protected abstract <T> Queue<T> openList(
      Redis redis, String name, Codec<T> codec, QueueOptions options);
}
