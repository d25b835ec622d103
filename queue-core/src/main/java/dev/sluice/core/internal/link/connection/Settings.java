package dev.sluice.core.internal.link.connection;

import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Interceptor;
import dev.sluice.core.internal.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.UnifiedJedis;

/** How to reach Redis, as a URL and a builder give it. */
public final class Settings implements Cloneable {
  /** How the servers are arranged. */
  public enum Topology {
    SINGLE,
    SENTINEL,
    CLUSTER
  }

  public Topology topology = Topology.SINGLE;
  public List<HostAndPort> addresses = List.of();
  public @Nullable UnifiedJedis client;
  public String masterName = "";
  public @Nullable String user;
  public @Nullable String password;
  public @Nullable Callable<Login> logins;
  public @Nullable String sentinelUser;
  public @Nullable String sentinelPassword;
  public int database;
  public boolean tls;
  public @Nullable SSLContext sslContext;
  public int poolSize = 8;
  public Duration connectTimeout = Duration.ofSeconds(2);
  public Duration timeout = Duration.ofSeconds(5);
  public int retries = 3;
  public int replicas;
  public Duration replicaTimeout = Duration.ofSeconds(1);
  public ThreadFactory threads = Threads.daemons("background");
  public List<Interceptor> interceptors = List.of();
  public List<DeadJobListener> deadJobListeners = List.of();

  /** A copy that later changes to these settings don't reach. */
  public Settings copy() {
    try {
      return (Settings) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Where the servers are, with nothing secret. */
  public String address() {
    String all = addresses.stream().map(HostAndPort::toString).collect(Collectors.joining(","));
    if (client != null) {
      return "your Jedis client's address";
    }
    return topology == Topology.SENTINEL ? all + " (Sentinel, master " + masterName + ")" : all;
  }
}
