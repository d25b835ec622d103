package dev.sluice.core.internal.link.transport;

import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/** Knows which server to talk to. It throws Jedis's exceptions. */
interface Locator {
  /** The primary that owns the key. This waits for the network only if none is known. */
  HostAndPort primary(byte[] key);

  /** A name for the key's server, from what is known already. */
  default String serverOf(String key) {
    return Transport.ONLY_SERVER;
  }

  /** Takes note that a server failed or is no longer a primary, and finds out who is, if it can. */
  default void doubt(HostAndPort server) {}

  /** Takes note that a Cluster's slot has a new owner. */
  default void moved(int slot, HostAndPort owner) {}

  /**
   * The failure to report when several servers were asked. A refusal, as of a password, says more
   * than a server that is down.
   */
  static JedisException moreTelling(@Nullable JedisException earlier, JedisException later) {
    return earlier == null || earlier instanceof JedisConnectionException ? later : earlier;
  }
}
