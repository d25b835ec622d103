package dev.sluice.core.internal.link.transport;

import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.link.connection.Settings;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.JedisPubSub;

/** Carries commands and subscriptions to Redis. It throws Jedis's exceptions. */
public interface Transport extends AutoCloseable {
  /** The name of the server where there is only one, or where we can't tell them apart. */
  String ONLY_SERVER = "primary";

  /** Makes no connection yet. */
  static Transport open(Settings settings, Background background) {
    Transport transport =
        settings.client == null
            ? new PooledTransport(settings, background)
            : new BorrowedTransport(settings.client);
    return transport.isCluster() ? new ReshardingTransport(transport, settings) : transport;
  }

  /**
   * Runs a script on the server that owns its keys.
   *
   * @param script the script's SHA-1 if {@code cached}, or else its text
   * @param keys at least one
   * @param replicated whether to wait for replicas afterwards, if the settings ask for any
   */
  @Nullable Object eval(
      boolean cached, byte[] script, List<byte[]> keys, List<byte[]> args, boolean replicated);

  /** Runs {@code HMGET}. */
  @Nullable Object readHash(byte[] key, List<byte[]> fields);

  /** Runs {@code INFO} on the server that owns the key. */
  @Nullable Object info(byte[] key);

  /** Fails if the settings ask to wait for replicas, and the key's server refuses {@code WAIT}. */
  default void checkWait(byte[] key) {}

  /**
   * Subscribes on the server that owns the key of the channel's name, and returns when the
   * subscription ends.
   *
   * @param onSocket is given a way to cut the connection from another thread, if there is one
   */
  void listen(JedisPubSub listener, String channel, Consumer<Runnable> onSocket);

  /** Names the server that owns a key, from what is known already. */
  String serverOf(String key);

  /** Runs the work with this thread's calls on connections that ordinary calls don't use. */
  default <R> R onReservedConnection(Supplier<R> work) {
    return work.get();
  }

  /** Whether it talks to the nodes of a Cluster. */
  boolean isCluster();

  /** Ends every call that waits on one of its own sockets. */
  @Override
  void close();
}
