package dev.sluice.dashboard.internal.site;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.util.function.Consumer;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;

/** The dashboard's own Javalin. */
public final class WebServer implements AutoCloseable {
  // Paths never name files here, and a queue's name may hold any of these.
  private static final UriCompliance ANY_NAME =
      UriCompliance.RFC3986.with(
          "ANY_NAME",
          UriCompliance.Violation.AMBIGUOUS_PATH_SEPARATOR,
          UriCompliance.Violation.AMBIGUOUS_PATH_SEGMENT,
          UriCompliance.Violation.AMBIGUOUS_PATH_ENCODING,
          UriCompliance.Violation.AMBIGUOUS_PATH_PARAMETER,
          UriCompliance.Violation.AMBIGUOUS_EMPTY_SEGMENT,
          UriCompliance.Violation.SUSPICIOUS_PATH_CHARACTERS);
  // A name and an id of 200 characters each, encoded, in both the address and the referrer.
  private static final int MAX_HEADER_BYTES = 32 * 1024;

  private final Javalin javalin;
  private final InetAddress address;
  private final int port;

  private WebServer(Javalin javalin, InetAddress address, int port) {
    this.javalin = javalin;
    this.address = address;
    this.port = port;
  }

  /** The address of a host name. */
  public static InetAddress resolve(String host) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("The dashboard's host \"" + host + "\" is unknown", e);
    }
  }

  /** Listens on a port, or on a free one for 0. */
  public static WebServer start(InetAddress address, int port, Consumer<JavalinConfig> routes) {
    ServerSocketChannel channel = bind(address, port);
    Javalin javalin =
        Javalin.start(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.jetty.addConnector((server, http) -> connector(server, http, channel));
              routes.accept(config);
            });
    return new WebServer(javalin, address, channel.socket().getLocalPort());
  }

  /** The port that it listens on. */
  public int port() {
    return port;
  }

  /** The scheme, host and port that reach it from this machine. */
  public String origin() {
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  @Override
  public void close() {
    javalin.stop();
  }

  // Bound before Javalin starts, which would log a stack trace and call every failure a busy port.
  private static ServerSocketChannel bind(InetAddress address, int port) {
    try {
      ServerSocketChannel channel = ServerSocketChannel.open();
      try {
        return channel.bind(new InetSocketAddress(address, port));
      } catch (IOException e) {
        channel.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "The dashboard can't listen on %s port %d: %s. Choose another port or address"
              .formatted(address.getHostAddress(), port, e.getMessage()),
          e);
    }
  }

  private static ServerConnector connector(
      Server server, HttpConfiguration http, ServerSocketChannel channel) {
    http.setUriCompliance(ANY_NAME);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    ServerConnector connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.setHost(channel.socket().getInetAddress().getHostAddress());
    try {
      connector.open(channel);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return connector;
  }
}
