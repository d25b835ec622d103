package dev.sluice.delayed.internal;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Style;
import dev.sluice.delayed.DelayedQueue;
import java.util.Map;
import java.util.Set;

/** The style {@code delayed}, as the dashboard and the command find it. */
public final class DelayedStyle implements Style {
  /** For {@link java.util.ServiceLoader}; applications call {@link DelayedQueue#open}. */
  public DelayedStyle() {}

  @Override
  public String name() {
    return "delayed";
  }

  @Override
  public int format() {
    return 1;
  }

  @Override
  public Set<Feature> features() {
    return Set.of(Feature.DELAY, Feature.SNOOZE);
  }

  @Override
  public boolean limitsDead() {
    return true;
  }

  @Override
  public Map<String, String> keys() {
    return Map.of(
        "input",
        "stream",
        "waiting",
        "zset",
        "exact_starts",
        "hash",
        "ready",
        "stream",
        "again",
        "zset",
        "leases",
        "zset",
        "holders",
        "hash",
        "tries",
        "hash",
        "traces",
        "hash",
        "dead",
        "stream");
  }

  @Override
  public <T> Queue<T> open(Redis redis, String name, Codec<T> codec, QueueOptions options) {
    return DelayedQueue.open(redis, name, codec, options);
  }
}
