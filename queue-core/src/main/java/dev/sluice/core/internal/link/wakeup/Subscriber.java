package dev.sluice.core.internal.link.wakeup;

import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.ConnectionClosedException;
import dev.sluice.core.internal.link.connection.Connector;
import dev.sluice.core.internal.link.transport.Transport;
import dev.sluice.core.spi.Subscription;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries a session's subscriptions, each on the server that owns the key of its channel's name.
 * Subscribing and unsubscribing only take a note, and never wait for the network.
 */
public final class Subscriber implements AutoCloseable {
  /** A channel's listeners, and the server that it is subscribed on. */
  private static final class Channel {
    final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    String server;

    Channel(String server) {
      this.server = server;
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(Subscriber.class);

  private final Transport transport;
  private final Background background;
  private final UnaryOperator<String> serverOf;
  private final String address;
  private final Map<String, Channel> channels = new ConcurrentHashMap<>();
  private final Map<String, ServerSubscription> servers = new HashMap<>();
  private final Object delivering = new Object();
  private Background.@Nullable Repetition upkeep;
  private boolean closed;

  /**
   * Opens nothing yet.
   *
   * @param serverOf names a channel's server, with no I/O; channels of one name share a connection
   */
  public Subscriber(
      Transport transport, Background background, UnaryOperator<String> serverOf, String address) {
    this.transport = transport;
    this.background = background;
    this.serverOf = serverOf;
    this.address = address;
  }

  /**
   * Calls the listener with each message, and with an empty one whenever some may have been missed.
   */
  public synchronized Subscription subscribe(String name, Consumer<String> listener) {
    if (closed) {
      throw new ConnectionClosedException();
    }
    if (upkeep == null) {
      upkeep = background.every(Connector.PING_INTERVAL, "pinging Redis", this::keepUp);
    }
    Channel channel = channels.computeIfAbsent(name, unused -> new Channel(serverOf.apply(name)));
    channel.listeners.add(listener);
    // A channel is subscribed again for each listener, since the confirmation tells it to look.
    join(channel.server, name);
    return () -> unsubscribe(name, listener);
  }

  @Override
  public synchronized void close() {
    closed = true;
    channels.forEach((name, channel) -> leave(channel.server, name));
    channels.clear();
  }

  private synchronized void unsubscribe(String name, Consumer<String> listener) {
    Channel channel = channels.get(name);
    if (channel == null || !channel.listeners.remove(listener) || !channel.listeners.isEmpty()) {
      return;
    }
    channels.remove(name);
    leave(channel.server, name);
    if (channels.isEmpty() && upkeep != null) {
      upkeep.cancel();
      upkeep = null;
    }
  }

  private synchronized void keepUp() {
    followOwners();
    servers.values().forEach(ServerSubscription::ping);
  }

  /** Moves each channel whose key has another owner by now, as after a failover. */
  private synchronized void followOwners() {
    channels.forEach(
        (name, channel) -> {
          String owner = serverOf.apply(name);
          if (!owner.equals(channel.server)) {
            leave(channel.server, name);
            channel.server = owner;
            join(owner, name);
          }
        });
  }

  private void join(String server, String channel) {
    servers
        .computeIfAbsent(
            server,
            unused ->
                new ServerSubscription(
                    transport, background, address, this::deliver, this::followOwners))
        .add(channel);
  }

  private void leave(String server, String channel) {
    ServerSubscription subscription = servers.get(server);
    if (subscription != null && subscription.remove(channel)) {
      servers.remove(server);
    }
  }

  private void deliver(String name, String message) {
    Channel channel = channels.get(name);
    if (channel == null) {
      return;
    }
    // Listeners are promised that no two of them run at once.
    synchronized (delivering) {
      for (Consumer<String> listener : channel.listeners) {
        try {
          listener.accept(message);
        } catch (Throwable e) {
          LOG.error("A listener on channel \"{}\" failed", name, e);
        }
      }
    }
  }
}
