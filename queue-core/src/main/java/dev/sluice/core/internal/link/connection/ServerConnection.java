package dev.sluice.core.internal.link.connection;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;

/** A connection that has logged in, with the times that tell whether it can be used again. */
public final class ServerConnection implements AutoCloseable {
  private final Connection jedis;
  private final WatchedSocket socket;
  private final long openedAt = System.nanoTime();
  private long lastUsedAt = openedAt;

  ServerConnection(Connection jedis, WatchedSocket socket) {
    this.jedis = jedis;
    this.socket = socket;
  }

  /** Sends a command, and waits for its reply. */
  public @Nullable Object call(Protocol.Command command, byte[]... words) {
    jedis.sendCommand(command, words);
    return jedis.getOne();
  }

  /** Subscribes, and returns when the subscription ends. */
  public void listen(JedisPubSub listener, String channel) {
    listener.proceed(jedis, channel);
  }

  /** Never blocks, since it closes the socket beneath TLS and sends nothing that is buffered. */
  @Override
  public void close() {
    socket.close();
  }

  void markUsed() {
    lastUsedAt = System.nanoTime();
  }

  long idleNanos(long now) {
    return now - lastUsedAt;
  }

  long ageNanos(long now) {
    return now - openedAt;
  }

  /** Whether the server answers a ping in time. A refusal is an answer too. */
  boolean answersWithin(Duration patience) {
    int usual = jedis.getSoTimeout();
    try {
      jedis.setSoTimeout(Math.min(usual, Sockets.millis(patience)));
      try {
        call(Protocol.Command.PING);
      } catch (JedisDataException refusal) {
        return true;
      } finally {
        jedis.setSoTimeout(usual);
      }
      return true;
    } catch (JedisConnectionException e) {
      return false;
    }
  }
}
