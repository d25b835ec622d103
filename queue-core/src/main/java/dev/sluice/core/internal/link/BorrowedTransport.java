package dev.sluice.core.internal.link;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.util.JedisClusterCRC16;

/** The caller's own Jedis client, which stays open. */
record BorrowedTransport(UnifiedJedis jedis) implements Transport {
  @Override
  public @Nullable Object eval(
      boolean cached, byte[] script, List<byte[]> keys, List<byte[]> args, boolean replicated) {
    return cached ? jedis.evalsha(script, keys, args) : jedis.eval(script, keys, args);
  }

  @Override
  public @Nullable Object readHash(byte[] key, List<byte[]> fields) {
    return jedis.hmget(key, fields.toArray(new byte[0][]));
  }

  @Override
  public void listen(JedisPubSub listener, String channel, Consumer<Runnable> onConnect) {
    jedis.subscribe(listener, channel);
  }

  @Override
  public String serverOf(String key) {
    return isCluster() ? "slot " + JedisClusterCRC16.getSlot(key) : "primary";
  }

  // By name, since the Cluster client's class differs between the Jedis versions that we run on.
  @Override
  public boolean isCluster() {
    return Stream.<Class<?>>iterate(jedis.getClass(), Objects::nonNull, Class::getSuperclass)
        .map(Class::getName)
        .anyMatch(name -> name.startsWith("redis.clients.jedis.") && name.contains("Cluster"));
  }

  @Override
  public void close() {}
}
