package dev.sluice.core.internal.link.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.link.connection.Connector;
import dev.sluice.core.internal.link.connection.Pool;
import dev.sluice.core.internal.link.connection.ServerConnection;
import dev.sluice.core.internal.link.connection.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/**
 * Our own pools. It works on Jedis's connections and not its clients, because {@code WAIT} has to
 * follow its write on one connection, and because the client classes differ between Jedis 6 and 8.
 */
final class PooledTransport implements Transport {
  private record Pools(Pool ordinary, Pool reserved) {}

  private static final int MAX_REDIRECTS = 5;
  private static final int RESERVED_CONNECTIONS = 4;

  private final Settings settings;
  private final Connector connector;
  private final Locator locator;
  private final Map<HostAndPort, Pools> pools = new ConcurrentHashMap<>();
  private final ThreadLocal<Boolean> reserved = ThreadLocal.withInitial(() -> false);
  private volatile boolean waitWorks;

  PooledTransport(Settings settings, Background background) {
    this.settings = settings;
    this.connector = new Connector(settings);
    this.locator =
        switch (settings.topology) {
          case SINGLE -> key -> settings.addresses.get(0);
          case SENTINEL -> new SentinelLocator(settings, connector, background);
          case CLUSTER -> new ClusterLocator(settings.addresses, connector, background);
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
    Protocol.Command command = cached ? Protocol.Command.EVALSHA : Protocol.Command.EVAL;
    boolean waits = replicated && settings.replicas > 0;
    if (waits) {
      // A push that can't be confirmed is refused before it is stored.
      checkWait(keys.get(0));
    }
    return onOwnerOf(
        keys.get(0),
        connection -> {
          Object reply = connection.call(command, words.toArray(new byte[0][]));
          if (waits) {
            awaitReplicas(connection, settings.replicas);
          }
          return reply;
        });
  }

  @Override
  public @Nullable Object readHash(byte[] key, List<byte[]> fields) {
    List<byte[]> words = new ArrayList<>(List.of(key));
    words.addAll(fields);
    return onOwnerOf(
        key, connection -> connection.call(Protocol.Command.HMGET, words.toArray(new byte[0][])));
  }

  @Override
  public @Nullable Object info(byte[] key) {
    return onOwnerOf(key, connection -> connection.call(Protocol.Command.INFO));
  }

  @Override
  public void checkWait(byte[] key) {
    if (settings.replicas > 0 && !waitWorks) {
      onOwnerOf(key, connection -> awaitReplicas(connection, 0));
      waitWorks = true;
    }
  }

  @Override
  public void listen(JedisPubSub listener, String channel, Consumer<Runnable> onSocket) {
    HostAndPort server = locator.primary(channel.getBytes(UTF_8));
    AtomicBoolean cutOnPurpose = new AtomicBoolean();
    Consumer<Runnable> noting =
        hangUp ->
            onSocket.accept(
                () -> {
                  cutOnPurpose.set(true);
                  hangUp.run();
                });
    try (ServerConnection connection = connector.open(server, noting)) {
      connection.listen(listener, channel);
    } catch (JedisConnectionException e) {
      if (!cutOnPurpose.get()) {
        locator.doubt(server);
      }
      throw e;
    }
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

  /** Calls that wait for a connection end too, as each call before them fails and makes room. */
  @Override
  public void close() {
    connector.close();
  }

  private @Nullable Object onOwnerOf(
      byte[] key, Function<ServerConnection, @Nullable Object> call) {
    HostAndPort server = locator.primary(key);
    JedisRedirectionException redirect = null;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      try {
        return on(server, redirect instanceof JedisAskDataException ? afterAsking(call) : call);
      } catch (JedisRedirectionException e) {
        if (!isCluster()) {
          throw e;
        }
        redirect = e;
        HostAndPort target = e.getTargetNode();
        server = ClusterLocator.announced(target.getHost(), target.getPort(), server);
        if (!(e instanceof JedisAskDataException)) {
          locator.moved(e.getSlot(), server);
        }
      }
    }
    throw new RedisUnavailableException(
        "The Cluster at " + settings.address() + " is moving a slot and keeps redirecting",
        redirect);
  }

  private @Nullable Object on(
      HostAndPort server, Function<ServerConnection, @Nullable Object> call) {
    Pools both = pools.computeIfAbsent(server, this::newPools);
    try {
      return (reserved.get() ? both.reserved() : both.ordinary()).use(call);
    } catch (JedisException e) {
      // After one connection broke or reached a demoted primary, the idle ones are likely no
      // better,
      // and another server, or another address behind the same name, may have taken over.
      if (e instanceof JedisConnectionException || JedisErrors.needsNewConnection(e)) {
        both.ordinary().close();
        both.reserved().close();
        locator.doubt(server);
      }
      throw e;
    }
  }

  private Pools newPools(HostAndPort server) {
    return new Pools(
        new Pool(server, settings.poolSize, connector, settings),
        new Pool(server, RESERVED_CONNECTIONS, connector, settings));
  }

  private static Function<ServerConnection, @Nullable Object> afterAsking(
      Function<ServerConnection, @Nullable Object> call) {
    return connection -> {
      connection.call(Protocol.Command.ASKING);
      return call.apply(connection);
    };
  }

  private long awaitReplicas(ServerConnection connection, int replicas) {
    long millis = Math.max(1, settings.replicaTimeout.toMillis());
    Object reply =
        connection.call(
            Protocol.Command.WAIT, Protocol.toByteArray(replicas), Protocol.toByteArray(millis));
    long confirmed = (Long) requireNonNull(reply);
    if (confirmed < replicas) {
      throw new RedisUnavailableException(
          "The primary has the push, but only %d of %d replicas confirmed it within %d ms"
              .formatted(confirmed, replicas, millis));
    }
    return confirmed;
  }
}
