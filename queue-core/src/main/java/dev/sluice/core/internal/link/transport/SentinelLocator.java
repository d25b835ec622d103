package dev.sluice.core.internal.link.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.link.connection.Connector;
import dev.sluice.core.internal.link.connection.ServerConnection;
import dev.sluice.core.internal.link.connection.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Follows the sentinels' announcements, and also asks them whenever the primary fails: a
 * subscription that has gone silent would miss a failover for good.
 */
final class SentinelLocator implements Locator {
  private static final Logger LOG = LoggerFactory.getLogger(SentinelLocator.class);
  private static final Duration BEFORE_RECONNECTING = Duration.ofSeconds(5);

  private final Settings settings;
  private final Connector connector;
  private final Background background;
  private final AtomicReference<@Nullable HostAndPort> primary = new AtomicReference<>();
  private final AtomicBoolean asking = new AtomicBoolean();
  private final AtomicInteger turn = new AtomicInteger();
  private final Set<HostAndPort> followed = ConcurrentHashMap.newKeySet();

  SentinelLocator(Settings settings, Connector connector, Background background) {
    this.settings = settings;
    this.connector = connector;
    this.background = background;
  }

  @Override
  public HostAndPort primary(byte[] key) {
    HostAndPort known = primary.get();
    if (known != null) {
      return known;
    }
    HostAndPort found = askAnySentinel();
    if (primary.compareAndSet(null, found)) {
      followAll(false);
      background.every(BEFORE_RECONNECTING, "following the sentinels", () -> followAll(true));
    }
    return found;
  }

  /** Asks one sentinel, and another the next time, so that one that is down or behind is passed. */
  @Override
  public void doubt(HostAndPort server) {
    HostAndPort failed = primary.get();
    if (!server.equals(failed) || asking.getAndSet(true)) {
      return;
    }
    HostAndPort next =
        settings.addresses.get(Math.floorMod(turn.getAndIncrement(), settings.addresses.size()));
    try (ServerConnection sentinel = connector.openSentinel(next)) {
      primary.compareAndSet(failed, ask(sentinel));
    } catch (JedisException e) {
      LOG.debug("Can't ask the sentinel at {}", next, e);
    } finally {
      asking.set(false);
    }
  }

  private HostAndPort askAnySentinel() {
    JedisException failure = null;
    for (HostAndPort address : settings.addresses) {
      try (ServerConnection sentinel = connector.openSentinel(address)) {
        return ask(sentinel);
      } catch (JedisException e) {
        failure = Locator.moreTelling(failure, e);
      }
    }
    throw requireNonNull(failure);
  }

  private HostAndPort ask(ServerConnection sentinel) {
    Object reply =
        sentinel.call(
            Protocol.Command.SENTINEL,
            "GET-MASTER-ADDR-BY-NAME".getBytes(UTF_8),
            settings.masterName.getBytes(UTF_8));
    if (!(reply instanceof List<?> address) || address.size() != 2) {
      throw new JedisException("the sentinel watches no master of that name");
    }
    return new HostAndPort(
        new String((byte[]) address.get(0), UTF_8),
        Integer.parseInt(new String((byte[]) address.get(1), UTF_8)));
  }

  private void followAll(boolean mayHaveMissedOne) {
    for (HostAndPort address : settings.addresses) {
      if (followed.add(address)
          && !background.tryExecute(() -> follow(address, mayHaveMissedOne))) {
        followed.remove(address);
      }
    }
  }

  private void follow(HostAndPort address, boolean mayHaveMissedOne) {
    try (ServerConnection sentinel = connector.openSentinel(address)) {
      if (mayHaveMissedOne) {
        primary.set(ask(sentinel));
      }
      sentinel.listen(new Announcements(), "+switch-master");
    } catch (JedisException e) {
      LOG.debug("No announcements from the sentinel at {}", address, e);
    } finally {
      followed.remove(address);
    }
  }

  private final class Announcements extends JedisPubSub {
    /** The message is the master's name, its old host and port, and its new host and port. */
    @Override
    public void onMessage(String channel, String message) {
      String[] words = message.split(" ", -1);
      if (words.length == 5 && words[0].equals(settings.masterName)) {
        primary.set(new HostAndPort(words[3], Integer.parseInt(words[4])));
      }
    }
  }
}
