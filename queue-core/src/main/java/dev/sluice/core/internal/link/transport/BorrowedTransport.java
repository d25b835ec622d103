package dev.sluice.core.internal.link.transport;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.util.JedisClusterCRC16;

/** The caller's own Jedis client, which stays open. */
record BorrowedTransport(UnifiedJedis jedis, boolean isCluster) implements Transport {
  BorrowedTransport(UnifiedJedis jedis) {
    this(jedis, isClusterClient(jedis));
  }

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
  @SuppressWarnings("deprecation") // It is the one way to choose a node that Jedis 6 to 8 share.
  public @Nullable Object info(byte[] key) {
    return jedis.sendCommand(key, Protocol.Command.INFO, new byte[0][]);
  }

  @Override
  public void listen(JedisPubSub listener, String channel, Consumer<Runnable> onSocket) {
    jedis.subscribe(listener, channel);
  }

  @Override
  public String serverOf(String key) {
    return isCluster() ? "slot " + JedisClusterCRC16.getSlot(key) : ONLY_SERVER;
  }

  // By name, since the Cluster client's class differs between the Jedis versions that we run on.
  private static boolean isClusterClient(UnifiedJedis jedis) {
    return Stream.<Class<?>>iterate(jedis.getClass(), Objects::nonNull, Class::getSuperclass)
        .map(Class::getName)
        .anyMatch(name -> name.startsWith("redis.clients.jedis.") && name.contains("Cluster"));
  }

  @Override
  public void close() {}
}
