package dev.sluice.core.internal.link;

import static dev.sluice.core.internal.link.Sockets.millis;

import dev.sluice.api.RedisUnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.Connection;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/**
 * Our own pools. It works on Jedis's connections and not its clients, because {@code WAIT} has to
 * follow its write on one connection, and because the client classes differ between Jedis 6 and 8.
 */
final class PooledTransport implements Transport {
  private static final int MAX_REDIRECTS = 5;

  private final Settings settings;
  private final JedisClientConfig config;
  private final Sockets sockets;
  private final Pools pools;
  private final Pools reservedPools;
  private final ThreadLocal<Boolean> reserved = ThreadLocal.withInitial(() -> false);
  private final Locator locator;

  PooledTransport(Settings settings) {
    this.settings = settings;
    this.config =
        config(settings, settings.user, settings.password)
            .database(settings.database)
            // A subscription is pinged, so a longer silence means that the connection is dead.
            .blockingSocketTimeoutMillis(millis(Subscriber.PING_INTERVAL.plus(settings.timeout)))
            .build();
    this.sockets = new Sockets(settings);
    this.pools = new Pools(settings, settings.poolSize, sockets, config);
    this.reservedPools = new Pools(settings, 4, sockets, config);
    this.locator =
        switch (settings.topology) {
          case SINGLE -> key -> settings.addresses.get(0);
          case SENTINEL ->
              new SentinelLocator(
                  settings,
                  sockets,
                  config,
                  config(settings, settings.sentinelUser, settings.sentinelPassword).build());
          case CLUSTER -> new ClusterLocator(settings.addresses, config);
        };
  }

  @Override
  public @Nullable Object eval(
      boolean cached, byte[] script, List<byte[]> keys, List<byte[]> args, boolean replicated) {
    List<byte[]> words = new ArrayList<>(2 + keys.size() + args.size());
    words.add(script);
    words.add(Protocol.toByteArray(keys.size()));
    words.addAll(keys);
    words.addAll(args);
    return send(cached ? Protocol.Command.EVALSHA : Protocol.Command.EVAL, keys, words, replicated);
  }

  @Override
  public @Nullable Object readHash(byte[] key, List<byte[]> fields) {
    List<byte[]> words = new ArrayList<>(List.of(key));
    words.addAll(fields);
    return send(Protocol.Command.HMGET, List.of(key), words, false);
  }

  private @Nullable Object send(
      Protocol.Command command, List<byte[]> keys, List<byte[]> words, boolean replicated) {
    JedisRedirectionException redirect = null;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      HostAndPort server =
          redirect != null
              ? redirect.getTargetNode()
              : locator.primary(keys.isEmpty() ? null : keys.get(0));
      try (Connection connection = (reserved.get() ? reservedPools : pools).borrow(server)) {
        if (redirect instanceof JedisAskDataException) {
          connection.executeCommand(Protocol.Command.ASKING);
        }
        connection.sendCommand(command, words.toArray(new byte[0][]));
        Object reply = connection.getOne();
        if (replicated && settings.replicas > 0) {
          awaitReplicas(connection);
        }
        return reply;
      } catch (JedisRedirectionException e) {
        if (!isCluster()) {
          throw e;
        }
        if (!(e instanceof JedisAskDataException)) {
          locator.doubt(server);
        }
        redirect = e;
      } catch (JedisConnectionException e) {
        leave(server);
        throw e;
      } catch (JedisDataException e) {
        if (String.valueOf(e.getMessage()).startsWith("READONLY")) {
          leave(server);
        }
        throw e;
      }
    }
    throw new RedisUnavailableException(
        "The Cluster at " + settings.address() + " is moving a slot and keeps redirecting",
        redirect);
  }

  @Override
  public void listen(JedisPubSub listener, String channel, Consumer<Runnable> onConnect) {
    // A Cluster passes each published message to every node, so any one will do.
    HostAndPort server = locator.primary(null);
    try (Connection connection = new Connection(() -> sockets.connect(server), config)) {
      onConnect.accept(connection::disconnect);
      listener.proceed(connection, channel);
    }
  }

  @Override
  public void hangUp(Thread thread) {
    sockets.hangUp(thread);
  }

  @Override
  public String serverOf(String key) {
    return locator.serverOf(key);
  }

  @Override
  public <R> R onReservedConnection(Supplier<R> work) {
    boolean before = reserved.get();
    reserved.set(true);
    try {
      return work.get();
    } finally {
      reserved.set(before);
    }
  }

  @Override
  public boolean isCluster() {
    return settings.topology == Settings.Topology.CLUSTER;
  }

  @Override
  public void close() {
    pools.close();
    reservedPools.close();
    sockets.close();
    locator.close();
  }

  private void awaitReplicas(Connection connection) {
    connection.sendCommand(
        Protocol.Command.WAIT,
        Integer.toString(settings.replicas),
        Integer.toString(millis(settings.replicaTimeout)));
    long confirmed = connection.getIntegerReply();
    if (confirmed < settings.replicas) {
      throw new RedisUnavailableException(
          "The primary has the push, but only %d of %d replicas confirmed it within %d ms"
              .formatted(confirmed, settings.replicas, settings.replicaTimeout.toMillis()));
    }
  }

  /**
   * After one connection broke or reached a demoted primary, the idle ones are likely no better,
   * and another server, or another address behind the same name, may have taken over.
   */
  private void leave(HostAndPort server) {
    pools.forget(server);
    reservedPools.forget(server);
    locator.doubt(server);
  }

  @SuppressWarnings("deprecation") // Their replacement can't take an SSLContext.
  private static DefaultJedisClientConfig.Builder config(
      Settings settings, @Nullable String user, @Nullable String password) {
    DefaultJedisClientConfig.Builder config =
        DefaultJedisClientConfig.builder()
            .protocol(RedisProtocol.RESP2)
            // It needs a permission that Redis 7.0 can't grant, and 7.2 would log each refusal.
            .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
            .connectionTimeoutMillis(millis(settings.connectTimeout))
            .socketTimeoutMillis(millis(settings.timeout))
            .user(user)
            .password(password);
    if (settings.tls) {
      // For the connections that Jedis makes itself, to sentinels and to read a Cluster's slots.
      config.ssl(true).sslParameters(Sockets.checkingHostName(new SSLParameters()));
      if (settings.sslContext != null) {
        config.sslSocketFactory(settings.sslContext.getSocketFactory());
      }
    }
    return config;
  }
}
