package dev.sluice.dashboard;

import static java.util.Objects.requireNonNull;

import dev.sluice.core.Redis;
import dev.sluice.dashboard.internal.site.BasicAuth;
import dev.sluice.dashboard.internal.site.Guard;
import dev.sluice.dashboard.internal.site.Site;
import dev.sluice.dashboard.internal.site.SiteServlet;
import dev.sluice.dashboard.internal.site.WebServer;
import dev.sluice.dashboard.internal.web.Urls;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import jakarta.servlet.Servlet;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The pages and the JSON API over the queues of one Redis namespace. */
public final class Dashboard implements AutoCloseable {
  private final Site site;
  private final @Nullable WebServer server;
  private final @Nullable Servlet servlet;

  private Dashboard(Site site, @Nullable WebServer server, @Nullable Servlet servlet) {
    this.site = site;
    this.server = server;
    this.servlet = servlet;
    site.start();
  }

  /** Starts from a connection, which the dashboard never closes. */
  public static Builder on(Redis redis) {
    return new Builder(requireNonNull(redis, "redis"));
  }

  /**
   * The port that it listens on.
   *
   * @throws IllegalStateException if it is mounted in another server
   */
  public int port() {
    return ownServer().port();
  }

  /**
   * The address of its overview, ending in a slash.
   *
   * @throws IllegalStateException if it is mounted in another server
   */
  public String url() {
    return ownServer().origin() + site.prefix() + "/";
  }

  /**
   * A servlet that serves it. Map that to the {@linkplain Builder#pathPrefix path prefix} and
   * {@code /*}.
   *
   * @throws IllegalStateException if it did not come from {@link Builder#embed}
   */
  public Servlet servlet() {
    if (servlet == null) {
      throw new IllegalStateException("Only a dashboard from embed() has a servlet");
    }
    return servlet;
  }

  /** Stops sampling, and stops its own server if it has one. */
  @Override
  public void close() {
    if (server != null) {
      server.close();
    }
    site.close();
  }

  private WebServer ownServer() {
    if (server == null) {
      throw new IllegalStateException(
          "A mounted dashboard has no server of its own: ask the server that it is in");
    }
    return server;
  }

  /** A dashboard's settings. Each method checks its value. */
  public static final class Builder {
    private final Redis redis;
    private final Set<String> allowedHosts = new HashSet<>();
    private String host = "127.0.0.1";
    private int port = 8080;
    private String prefix = "";
    private @Nullable Authenticator authenticator;
    private boolean allowUnauthenticated;
    private boolean readOnly;
    private Predicate<Context> readOnlyFor = request -> false;
    private Function<Context, Map<String, String>> actionHeaders = request -> Map.of();
    private @Nullable Redactor redactor;
    private @Nullable Supplier<String> metrics;
    private long maxImportBytes = 1L << 30;

    private Builder(Redis redis) {
      this.redis = redis;
    }

    /**
     * The address to listen on. Any but loopback needs {@link #basicAuth}, {@link #authenticator}
     * or {@link #allowUnauthenticated}. Default: 127.0.0.1.
     */
    public Builder host(String host) {
      if (host.isBlank()) {
        throw new IllegalArgumentException("The dashboard's host can't be empty");
      }
      this.host = host;
      return this;
    }

    /** The port to listen on; 0 picks a free one. Default: 8080. */
    public Builder port(int port) {
      if (port < 0 || port > 65_535) {
        throw new IllegalArgumentException("The port must be from 0 to 65535, not " + port);
      }
      this.port = port;
      return this;
    }

    /**
     * The path that browsers see before every page, such as {@code /ops/queues}. A proxy may keep
     * it or strip it. Default: none.
     */
    public Builder pathPrefix(String prefix) {
      this.prefix =
          Urls.prefix(prefix)
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "A path prefix must be like /ops/queues, of letters, digits and - . _ ~, not \""
                              + prefix
                              + "\""));
      return this;
    }

    /**
     * Asks for this user and password. They travel unencrypted unless a proxy adds TLS. Default: no
     * sign-in.
     */
    public Builder basicAuth(String user, String password) {
      return authenticator(new BasicAuth(user, password));
    }

    /**
     * Lets the application say who makes each request. Replaces {@link #basicAuth}. Default: no
     * sign-in.
     */
    public Builder authenticator(Authenticator authenticator) {
      this.authenticator = requireNonNull(authenticator, "authenticator");
      return this;
    }

    /**
     * Lets everyone who can reach a non-loopback address read and change the queues. Default: such
     * an address is refused without a sign-in.
     */
    public Builder allowUnauthenticated() {
      allowUnauthenticated = true;
      return this;
    }

    /**
     * Adds names that the {@code Host} header may hold, such as a proxy's public one. Others are
     * refused, which keeps a foreign site from pointing its own name here. {@code *} allows all.
     * Default: {@code localhost}, the {@link #host} and IP addresses.
     */
    public Builder allowedHosts(String... names) {
      for (String name : names) {
        if (name.isBlank() || name.contains("/")) {
          throw new IllegalArgumentException(
              "An allowed host must be like ops.example.com, not \"" + name + "\"");
        }
        allowedHosts.add(Guard.hostName(name));
      }
      return this;
    }

    /** Whether the server refuses every action, and the pages offer none. Default: false. */
    public Builder readOnly(boolean readOnly) {
      this.readOnly = readOnly;
      return this;
    }

    /** Makes it {@link #readOnly} for some requests, such as those of a role. Default: for none. */
    public Builder readOnlyFor(Predicate<Context> requests) {
      this.readOnlyFor = requireNonNull(requests, "requests");
      return this;
    }

    /**
     * Gives the headers that a page sends with each action, such as the CSRF token that your server
     * asks for. It is called with the request for the page. Default: none.
     */
    public Builder actionHeaders(Function<Context, Map<String, String>> headers) {
      this.actionHeaders = requireNonNull(headers, "headers");
      return this;
    }

    /**
     * Hides parts of payloads from pages, the API, downloads, search and export. Default: payloads
     * are shown whole.
     */
    public Builder redactor(Redactor redactor) {
      this.redactor = requireNonNull(redactor, "redactor");
      return this;
    }

    /** The Prometheus text to serve at {@code /metrics}. Default: that path is not found. */
    public Builder metrics(Supplier<String> metrics) {
      this.metrics = requireNonNull(metrics, "metrics");
      return this;
    }

    /** The largest file to import, which waits in a temporary file. Default: 1 GiB. */
    public Builder maxImportBytes(long bytes) {
      if (bytes < 1) {
        throw new IllegalArgumentException(
            "The import limit must be at least 1 byte, not " + bytes);
      }
      maxImportBytes = bytes;
      return this;
    }

    /**
     * Serves the dashboard on its own port.
     *
     * @throws IllegalArgumentException if the host is unknown, or neither loopback nor guarded
     * @throws java.io.UncheckedIOException if the port is in use, or the address is not this
     *     machine's
     */
    public Dashboard start() {
      InetAddress address = WebServer.resolve(host);
      if (!address.isLoopbackAddress() && isUnguarded()) {
        throw new IllegalArgumentException(
            "Refusing to serve the dashboard on "
                + host
                + " without a password: set one, listen on 127.0.0.1, or allow unauthenticated access");
      }
      Site site = site(address.isLoopbackAddress());
      return new Dashboard(
          site, WebServer.start(address, port, config -> site.addTo(config, "")), null);
    }

    /**
     * Adds the dashboard to your own Javalin, under the {@link #pathPrefix}. Call it inside {@code
     * Javalin.create}. The dashboard closes when that server stops.
     *
     * @throws IllegalArgumentException if nothing says who may use it, since your server's address
     *     is unknown here
     */
    public Dashboard mount(JavalinConfig config) {
      Site site = siteInAnotherServer();
      site.addTo(config, prefix);
      config.events.serverStopped(site::close);
      config.events.serverStartFailed(site::close);
      return new Dashboard(site, null, null);
    }

    /**
     * Makes a dashboard for a servlet container such as Tomcat. Register its {@link
     * Dashboard#servlet}, and close it when the container stops.
     *
     * @throws IllegalArgumentException if nothing says who may use it
     */
    public Dashboard embed() {
      Site site = siteInAnotherServer();
      return new Dashboard(site, null, new SiteServlet(site));
    }

    private Site siteInAnotherServer() {
      if (isUnguarded()) {
        throw new IllegalArgumentException(
            "A mounted dashboard needs basicAuth, an authenticator or allowUnauthenticated");
      }
      return site(false);
    }

    private boolean isUnguarded() {
      return authenticator == null && !allowUnauthenticated;
    }

    private Site site(boolean loopback) {
      Set<String> hosts = new HashSet<>(allowedHosts);
      hosts.add(Guard.hostName(host));
      return new Site(
          redis,
          new Guard(hosts, loopback, authenticator, readOnly ? request -> true : readOnlyFor),
          new Site.Options(prefix, actionHeaders, redactor, metrics, maxImportBytes));
    }
  }
}
