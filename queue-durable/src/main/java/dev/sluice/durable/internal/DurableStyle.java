package dev.sluice.durable.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.durable.DurableQueue;
import dev.sluice.list.internal.ListStyle;
import java.util.Map;

/** The style {@code durable}. Applications use {@link DurableQueue}. */
public final class DurableStyle extends ListStyle {
  private static final Map<String, String> KEYS =
      Map.ofEntries(
          Map.entry(BARE_KEY, "list"),
          Map.entry("list_notes", "hash"),
          Map.entry("held", "hash"),
          Map.entry("held_notes", "hash"),
          Map.entry("batches", "hash"),
          Map.entry("leases", "zset"),
          Map.entry("holdings", "zset"),
          Map.entry("traces", "hash"),
          Map.entry("dead", "list"),
          Map.entry("dead_notes", "hash"));

  /** For {@link java.util.ServiceLoader}. */
  public DurableStyle() {
    super("durable");
  }

  @Override
  public boolean limitsDead() {
    return true;
  }

  @Override
  public Map<String, String> keys() {
    return KEYS;
  }

  @Override
  protected <T> Queue<T> openList(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    return DurableQueue.open(redis, name, codec, options);
  }
}
