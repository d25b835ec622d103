package dev.sluice.list.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.list.FifoQueue;

/** The style {@code fifo}. Applications use {@link FifoQueue}. */
public final class FifoStyle extends ListStyle {
  /** For {@link java.util.ServiceLoader}. */
  public FifoStyle() {
    super("fifo");
  }

  @Override
  public boolean keepsDead() {
    return false;
  }

  @Override
  protected <T> Queue<T> openList(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    return FifoQueue.open(redis, name, codec, options);
  }
}
