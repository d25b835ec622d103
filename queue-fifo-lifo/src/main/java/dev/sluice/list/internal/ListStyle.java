package dev.sluice.list.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.Style;
import java.util.Map;
import java.util.Set;

/** A style whose ready items are a plain list under the queue's name. */
public abstract class ListStyle implements Style {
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

  /** Opens a queue whose store is a {@link ListStore}. */
  protected abstract <T> Queue<T> openList(
      Redis redis, String name, Codec<T> codec, QueueOptions options);
}
