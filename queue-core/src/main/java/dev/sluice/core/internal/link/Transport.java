package dev.sluice.core.internal.link;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.JedisPubSub;

/** Carries scripts and one subscription to Redis. It throws Jedis's exceptions. */
interface Transport extends AutoCloseable {
  static Transport open(Settings settings) {
    Transport transport =
        settings.client == null
            ? new PooledTransport(settings)
            : new BorrowedTransport(settings.client);
    return transport.isCluster() ? new ReshardingTransport(transport, settings) : transport;
  }

  /**
   * Runs a script on the server that owns its keys.
   *
   * @param script the script's SHA-1 if {@code cached}, or else its text
   * @param replicated whether to wait for replicas afterwards, if the settings ask for any
   */
  @Nullable Object eval(
      boolean cached, byte[] script, List<byte[]> keys, List<byte[]> args, boolean replicated);

  /** Runs {@code HMGET}. */
  @Nullable Object readHash(byte[] key, List<byte[]> fields);

  /**
   * Subscribes, and returns when the subscription ends.
   *
   * @param onConnect is given a way to cut the connection from another thread
   */
  void listen(JedisPubSub listener, String channel, Consumer<Runnable> onConnect);

  /** Makes the call that the thread is waiting in fail now, where the transport can. */
  default void hangUp(Thread thread) {}

  String serverOf(String key);

  default <R> R onReservedConnection(Supplier<R> work) {
    return work.get();
  }

  boolean isCluster();

  @Override
  void close();
}
