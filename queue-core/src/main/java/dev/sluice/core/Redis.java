package dev.sluice.core;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Interceptor;
import dev.sluice.api.RedisAccessException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.internal.link.Namespace;
import dev.sluice.core.internal.link.ServerReport;
import dev.sluice.core.internal.link.connection.Login;
import dev.sluice.core.internal.link.connection.RedisUrl;
import dev.sluice.core.internal.link.connection.Settings;
import dev.sluice.core.spi.Observer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import redis.clients.jedis.UnifiedJedis;

/**
 * A connection to Redis 7.0 or later, or Valkey: one server, Sentinel or Cluster. It is safe for
 * any number of threads, queues and workers, so an application needs one.
 */
public final class Redis implements AutoCloseable {
  static {
    Namespace.findWith(redis -> ((Redis) redis).namespace);
  }

  private final Namespace namespace;
  private final boolean owner;

  private Redis(Namespace namespace, boolean owner) {
    this.namespace = namespace;
    this.owner = owner;
  }

  /** Connects with default settings. See {@link #builder(String)} for the URL. */
  public static Redis connect(String url) {
    return builder(url).connect();
  }

  /**
   * Starts from a URL. Write {@code rediss} for TLS, and after it {@code ?caFile=PATH} to trust the
   * authorities in a PEM file, or {@code ?verifyCertificate=false} to trust any server.
   *
   * <ul>
   *   <li>{@code redis://[user:password@]host[:port][/database]}
   *   <li>{@code
   *       redis+sentinel://[user:password@]host[:port],.../master[/database][?sentinelPassword=...]}
   *   <li>{@code redis+cluster://[user:password@]host[:port],...}
   * </ul>
   */
  public static Builder builder(String url) {
    return new Builder(RedisUrl.parse(url));
  }

  /**
   * Starts from your own client, which is never closed. Its own pool, timeouts and credentials
   * apply, and while any consumer waits, one of its connections carries the wake-ups.
   */
  public static Builder builder(UnifiedJedis client) {
    Settings settings = new Settings();
    settings.client = requireNonNull(client, "client");
    return new Builder(settings);
  }

  /** Starts from a master's name and its sentinels, each as {@code host[:port]}. */
  public static Builder sentinel(String masterName, List<String> sentinels) {
    Builder builder = at(Settings.Topology.SENTINEL, sentinels);
    builder.settings.masterName = Checks.label("The master's name", masterName);
    return builder;
  }

  /** Starts from some nodes of a Cluster, each as {@code host[:port]}. */
  public static Builder cluster(List<String> seeds) {
    return at(Settings.Topology.CLUSTER, seeds);
  }

  /**
   * The same connection, with {@code name:} added to the prefix of every key. Namespaces nest.
   * Closing one does nothing: close the connection that it came from.
   */
  public Redis namespace(String name) {
    return new Redis(namespace.child(Checks.keyName("A namespace", name)), false);
  }

  /** The whole namespace, its parts joined with colons; empty for none. */
  public String namespace() {
    return namespace.name();
  }

  /** Asks the server about itself. On a Cluster, the node that holds the list of queues answers. */
  public ServerInfo server() {
    ServerReport report = namespace.server();
    return new ServerInfo(
        namespace.session().address(),
        report.version(),
        !report.fields().isEmpty(),
        report.number("used_memory"),
        report.number("maxmemory"),
        report.text("maxmemory_policy"),
        report.number("aof_enabled") == 1);
  }

  /**
   * Runs a step that needs Redis, such as declaring a schedule. It runs at once, unless this came
   * from {@link Builder#connectLater} and Redis is away. Steps then run in the background, in
   * order, when Redis is there. One that Redis fails to answer is repeated, and any other failure
   * is logged.
   */
  public void whenConnected(Runnable step) {
    namespace.session().whenConnected(requireNonNull(step, "step"));
  }

  /**
   * Closes its workers, stores buffered pushes, and closes its connections. Calls that other
   * threads have under way get a second to end, and then fail.
   */
  @Override
  public void close() {
    if (owner) {
      namespace.session().close();
    }
  }

  @Override
  public String toString() {
    return "Redis at " + namespace.session().address();
  }

  private static Builder at(Settings.Topology topology, List<String> addresses) {
    Settings settings = new Settings();
    settings.topology = topology;
    settings.addresses = RedisUrl.addresses(addresses, topology);
    return new Builder(settings);
  }

  /** A connection's settings. Each method checks its value. */
  public static final class Builder {
    private final Settings settings;
    private final List<Observer> observers = new ArrayList<>();
    private final List<Interceptor> interceptors = new ArrayList<>();
    private final List<DeadJobListener> deadJobListeners = new ArrayList<>();
    private String namespace = "";

    private Builder(Settings settings) {
      this.settings = settings;
    }

    /** Puts {@code name:} before every key. Default: none. */
    public Builder namespace(String name) {
      namespace = Checks.keyName("A namespace", name);
      return this;
    }

    /** The ACL user. Default: Redis's default user. */
    public Builder user(String user) {
      ours("the user").user = requireNonNull(user, "user");
      return this;
    }

    /** The password. Default: none. */
    public Builder password(String password) {
      ours("the password").password = requireNonNull(password, "password");
      return this;
    }

    /**
     * Asks for the password, and perhaps the user, whenever a connection is made, in place of a
     * fixed password. Use it for tokens that expire. Default: none.
     */
    public Builder credentials(CredentialsSupplier supplier) {
      requireNonNull(supplier, "supplier");
      ours("the credentials").logins =
          () -> {
            Credentials now = requireNonNull(supplier.get(), "The supplier gave null");
            return new Login(now.user(), now.password());
          };
      return this;
    }

    /** The sentinels' own ACL user. Default: their default user. */
    public Builder sentinelUser(String user) {
      ours("the sentinels' user").sentinelUser = requireNonNull(user, "user");
      return this;
    }

    /** The sentinels' own password. Default: none. */
    public Builder sentinelPassword(String password) {
      ours("the sentinels' password").sentinelPassword = requireNonNull(password, "password");
      return this;
    }

    /** The database number. Default: 0. */
    public Builder database(int number) {
      ours("the database").database = Checks.atLeast("The database", 0, number);
      return this;
    }

    /**
     * Uses TLS with this context's certificates, and checks the host name. {@code rediss} uses the
     * JVM's.
     */
    public Builder tls(SSLContext context) {
      ours("TLS").sslContext = requireNonNull(context, "context");
      settings.tls = true;
      return this;
    }

    /**
     * The most connections to each server. No wait holds one, and wake-ups have their own. Default:
     * 8.
     */
    public Builder poolSize(int connections) {
      ours("the pool size").poolSize = Checks.atLeast("The pool size", 1, connections);
      return this;
    }

    /** How long making a connection may take. Default: 2 seconds. */
    public Builder connectTimeout(Duration timeout) {
      ours("the connect timeout").connectTimeout = Checks.positive("The connect timeout", timeout);
      return this;
    }

    /** How long a call waits for a free connection, and then for its reply. Default: 5 seconds. */
    public Builder timeout(Duration timeout) {
      ours("the timeout").timeout = Checks.positive("The timeout", timeout);
      return this;
    }

    /**
     * How often a push, pull or ack is repeated while Redis can't be reached, after waits that
     * double from 100 ms. A repeat never does the work twice. Default: 3.
     */
    public Builder retries(int retries) {
      settings.retries = Checks.atLeast("The number of retries", 0, retries);
      return this;
    }

    /**
     * Makes each push wait until so many replicas have it, and fail if they don't in time. This
     * costs a round trip to them, and keeps a failover from losing confirmed pushes. Default: no
     * wait.
     */
    public Builder waitForReplicas(int replicas, Duration timeout) {
      ours("waiting for replicas").replicas = Checks.atLeast("The number of replicas", 1, replicas);
      settings.replicaTimeout = Checks.positive("The wait for replicas", timeout);
      return this;
    }

    /** Adds an observer of this connection's pushes, runs and outcomes. Default: none. */
    public Builder observer(Observer observer) {
      observers.add(requireNonNull(observer, "observer"));
      return this;
    }

    /** Adds an interceptor of every queue's pushes and runs. Default: none. */
    public Builder interceptor(Interceptor interceptor) {
      interceptors.add(requireNonNull(interceptor, "interceptor"));
      return this;
    }

    /** Adds a listener for the dead jobs of every queue that keeps them. Default: none. */
    public Builder deadJobListener(DeadJobListener listener) {
      deadJobListeners.add(requireNonNull(listener, "listener"));
      return this;
    }

    /**
     * Connects.
     *
     * @throws RedisUnavailableException if Redis can't be reached
     * @throws RedisAccessException if it refuses the user or the password
     */
    public Redis connect() {
      return connect(false);
    }

    /**
     * Connects if Redis is there, and otherwise logs a warning and connects when it comes. Queues
     * can be opened and workers started meanwhile. Any other call fails as in an outage, so declare
     * schedules and limits in {@link Redis#whenConnected}. A queue that turns out to have another
     * style says so at its first use.
     *
     * @throws RedisAccessException if Redis is there and refuses the user or the password
     */
    public Redis connectLater() {
      return connect(true);
    }

    private Redis connect(boolean later) {
      if (settings.replicas > 0 && settings.replicaTimeout.compareTo(settings.timeout) >= 0) {
        throw new IllegalArgumentException(
            "The wait for replicas must be shorter than the timeout of " + settings.timeout);
      }
      if (settings.topology == Settings.Topology.CLUSTER && settings.database != 0) {
        throw new IllegalArgumentException(
            "A Cluster has only database 0: use a namespace instead");
      }
      settings.interceptors = List.copyOf(interceptors);
      settings.deadJobListeners = List.copyOf(deadJobListeners);
      return new Redis(Namespace.connect(settings.copy(), observers, namespace, later), true);
    }

    private Settings ours(String what) {
      if (settings.client != null) {
        throw new IllegalStateException("With your own Jedis client, Sluice can't set " + what);
      }
      return settings;
    }
  }
}
