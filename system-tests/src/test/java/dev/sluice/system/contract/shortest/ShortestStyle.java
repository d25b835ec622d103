package dev.sluice.system.contract.shortest;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Style;
import dev.sluice.core.spi.StyledQueue;
import java.util.Map;
import java.util.Set;

/** A style from outside Sluice: the shortest payload is served first, at most once. */
// docs:start new-style
public final class ShortestStyle implements Style {
  @Override
  public String name() {
    return "shortest";
  }

  @Override
  public int format() {
    return 1;
  }

  @Override
  public Set<Feature> features() {
    return Set.of();
  }

  @Override
  public Map<String, String> keys() {
    return Map.of("sizes", "zset", "payloads", "hash");
  }

  @Override
  public boolean keepsDead() {
    return false;
  }

  @Override
  public <T> Queue<T> open(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    QueueContext context = QueueContext.open(redis, name, this);
    ShortestStore store = new ShortestStore(context);
    return new StyledQueue<>(context, store, new ShortestAdmin(context, store), codec, options) {};
  }
}
// docs:end
