package dev.sluice.block.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.block.BlockOptions;
import dev.sluice.block.BlockQueue;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Style;
import java.util.Map;
import java.util.Set;

/** The style {@code block}, as the dashboard and the command find it. */
public final class BlockStyle implements Style {
  /** For {@link java.util.ServiceLoader}; applications call {@link BlockQueue#open}. */
  public BlockStyle() {}

  @Override
  public String name() {
    return "block";
  }

  @Override
  public int format() {
    return 1;
  }

  @Override
  public Set<Feature> features() {
    return Set.of(Feature.BLOCKS, Feature.PRIORITY);
  }

  @Override
  public boolean limitsDead() {
    return true;
  }

  @Override
  public Map<String, String> keys() {
    return Map.of(
        "items", "zset", "leases", "zset", "held", "hash", "tries", "hash", "traces", "hash",
        "dead", "stream");
  }

  @Override
  public QueueOptions defaults() {
    return BlockOptions.fromEnvironment().queueOptions();
  }

  @Override
  public <T> Queue<T> open(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    return BlockQueue.open(
        redis, name, codec, BlockOptions.fromEnvironment().withQueueOptions(unused -> options));
  }
}
