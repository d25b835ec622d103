package dev.sluice.core.internal.link;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.providers.SentineledConnectionProvider;

/**
 * Follows the sentinels' announcements, and also asks them whenever the primary fails: a
 * subscription that has gone silent would miss a failover for good.
 */
final class SentinelLocator implements Locator {
  private final Settings settings;
  private final Sockets sockets;
  private final JedisClientConfig sentinelConfig;
  private final SentineledConnectionProvider announcements;
  private final AtomicBoolean asking = new AtomicBoolean();
  private final AtomicInteger turn = new AtomicInteger();
  private HostAndPort announced;
  private HostAndPort primary;

  SentinelLocator(
      Settings settings,
      Sockets sockets,
      JedisClientConfig config,
      JedisClientConfig sentinelConfig) {
    this.settings = settings;
    this.sockets = sockets;
    this.sentinelConfig = sentinelConfig;
    try {
      announcements =
          new SentineledConnectionProvider(
              settings.masterName,
              config,
              Pools.config(1),
              new LinkedHashSet<>(settings.addresses),
              sentinelConfig);
    } catch (JedisConnectionException e) {
      throw reasonFor(e);
    }
    announced = announcements.getCurrentMaster();
    primary = announced;
  }

  @Override
  public synchronized HostAndPort primary(byte @Nullable [] key) {
    HostAndPort latest = announcements.getCurrentMaster();
    if (!latest.equals(announced)) {
      announced = latest;
      primary = latest;
    }
    return primary;
  }

  /** Asks one sentinel, and another the next time, so that one that is down or behind is passed. */
  @Override
  public void doubt(HostAndPort server) {
    if (!server.equals(primary(null)) || asking.getAndSet(true)) {
      return;
    }
    HostAndPort next =
        settings.addresses.get(Math.floorMod(turn.getAndIncrement(), settings.addresses.size()));
    try {
      List<String> answer = ask(next);
      if (answer != null && answer.size() == 2) {
        replace(server, new HostAndPort(answer.get(0), Integer.parseInt(answer.get(1))));
      }
    } catch (JedisException e) {
      LoggerFactory.getLogger(SentinelLocator.class).debug("Can't ask the sentinel at {}", next, e);
    } finally {
      asking.set(false);
    }
  }

  @Override
  public void close() {
    announcements.close();
  }

  private @Nullable List<String> ask(HostAndPort address) {
    try (Jedis sentinel = new Jedis(() -> sockets.connect(address), sentinelConfig)) {
      return sentinel.sentinelGetMasterAddrByName(settings.masterName);
    }
  }

  /** Jedis reports a wrong password or a bad certificate only as "all sentinels down". */
  private JedisException reasonFor(JedisException allDown) {
    JedisException reason = allDown;
    for (HostAndPort address : settings.addresses) {
      try {
        ask(address);
      } catch (JedisConnectionException e) {
        reason = e;
      } catch (JedisException refusal) {
        return refusal;
      }
    }
    return reason;
  }

  private synchronized void replace(HostAndPort failed, HostAndPort successor) {
    if (failed.equals(primary(null))) {
      primary = successor;
    }
  }
}
