package dev.sluice.core.internal.link;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import redis.clients.jedis.Connection;
import redis.clients.jedis.ConnectionFactory;
import redis.clients.jedis.ConnectionPool;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;

/** A pool of connections for each server that has been used. */
final class Pools implements AutoCloseable {
  private final Sockets sockets;
  private final JedisClientConfig client;
  private final GenericObjectPoolConfig<Connection> limits;
  private final Map<HostAndPort, ConnectionPool> pools = new ConcurrentHashMap<>();
  private boolean closed;

  Pools(Settings settings, int size, Sockets sockets, JedisClientConfig client) {
    this.sockets = sockets;
    this.client = client;
    this.limits = config(size);
    limits.setMaxWait(settings.timeout);
  }

  static GenericObjectPoolConfig<Connection> config(int size) {
    GenericObjectPoolConfig<Connection> config = new GenericObjectPoolConfig<>();
    config.setMaxTotal(size);
    config.setMaxIdle(size);
    config.setFairness(true);
    config.setJmxEnabled(false);
    return config;
  }

  /** Closing the connection gives it back. */
  Connection borrow(HostAndPort server) {
    ConnectionPool pool = pools.get(server);
    return (pool != null ? pool : open(server)).getResource();
  }

  /** Closes the idle connections to a server. */
  void forget(HostAndPort server) {
    ConnectionPool pool = pools.get(server);
    if (pool != null) {
      pool.clear();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    pools.values().forEach(ConnectionPool::close);
  }

  private synchronized ConnectionPool open(HostAndPort server) {
    if (closed) {
      throw Errors.closed();
    }
    return pools.computeIfAbsent(
        server,
        unused ->
            new ConnectionPool(
                new ConnectionFactory(() -> sockets.connect(server), client), limits));
  }
}
