package dev.sluice.core.internal.link;

import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;

/** Knows which server to talk to. It throws Jedis's exceptions. */
interface Locator extends AutoCloseable {
  /** The primary that owns the key; with no key, any primary. */
  HostAndPort primary(byte @Nullable [] key);

  /** A name for the key's server, from what is known already. */
  default String serverOf(String key) {
    return "primary";
  }

  /** Takes note that a server failed or is no longer the owner, and finds out who is, if it can. */
  default void doubt(HostAndPort server) {}

  @Override
  default void close() {}
}
