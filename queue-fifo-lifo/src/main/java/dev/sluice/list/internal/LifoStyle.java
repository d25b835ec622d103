package dev.sluice.list.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.list.LifoQueue;

/** The style {@code lifo}. Applications use {@link LifoQueue}. */
public final class LifoStyle extends ListStyle {
  /** For {@link java.util.ServiceLoader}. */
  public LifoStyle() {
    super("lifo");
  }

  @Override
  public boolean keepsDead() {
    return false;
  }

  @Override
  protected <T> Queue<T> openList(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    return LifoQueue.open(redis, name, codec, options);
  }
}
