package dev.sluice.system.hosted;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import dev.sluice.embedded.EmbeddedRedis;
import dev.sluice.system.fault.Authority;
import dev.sluice.system.hosted.Service.Rule;
import dev.sluice.testkit.RedisServer;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * An imitation of a hosted service: a real Redis behind a loopback proxy that ends TLS, checks the
 * token and imposes the service's rules. Where the service has shards, the Redis is a Cluster of
 * one node, so that it is Redis which refuses keys of several slots.
 */
public final class HostedRedis implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final Service service;
  private final Path directory;
  private final String caFile;
  private final RedisServer server;
  private final ServerSocket listener;
  private final Set<Socket> clients = ConcurrentHashMap.newKeySet();
  private final List<String> refusals = new CopyOnWriteArrayList<>();
  private final AtomicInteger tokens = new AtomicInteger();

  /** Starts the Redis and the proxy. */
  public HostedRedis(Service service) {
    this.service = service;
    try {
      directory = Files.createTempDirectory("hosted");
      Authority authority = new Authority(directory);
      caFile = authority.certificateFile();
      listener =
          authority
              .serving("proxy", certifiedName())
              .getServerSocketFactory()
              .createServerSocket(0, 200, LOOPBACK);
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
    server =
        service.has(Rule.CLUSTER) || service.has(Rule.SHARDS_BEHIND_ONE_ADDRESS)
            ? startClusterOfOne()
            : RedisServer.start();
    spawn(this::accept);
  }

  /** The URL in the form that docs/hosted-redis.md gives, with the present token. */
  public String url() {
    return urlWith("app:" + token() + "@");
  }

  /** The Redis behind the proxy. */
  public RedisServer server() {
    return server;
  }

  String urlWith(String login) {
    return "%s://%s%s:%d?%s"
        .formatted(
            service.has(Rule.CLUSTER) ? "rediss+cluster" : "rediss",
            login,
            service.has(Rule.REACHED_BY_IP_ADDRESS) ? LOOPBACK.getHostAddress() : "localhost",
            listener.getLocalPort(),
            service.has(Rule.UNVERIFIABLE_CERTIFICATE)
                ? "verifyCertificate=false"
                : "caFile=" + caFile);
  }

  String token() {
    return "token-" + tokens.get();
  }

  /** Makes another token the valid one, and closes the connections that logged in with the old. */
  void expireToken() {
    tokens.incrementAndGet();
    clients.forEach(HostedRedis::closeQuietly);
  }

  /** The errors that the service's rules have caused. */
  List<String> refusals() {
    return refusals;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    clients.forEach(HostedRedis::closeQuietly);
    server.close();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  private String certifiedName() {
    if (service.has(Rule.UNVERIFIABLE_CERTIFICATE)) {
      return "dns:other.invalid";
    }
    return service.has(Rule.REACHED_BY_IP_ADDRESS)
        ? "ip:" + LOOPBACK.getHostAddress()
        : "dns:localhost";
  }

  private static RedisServer startClusterOfOne() {
    RedisServer node =
        RedisServer.start(
            "--cluster-enabled",
            "yes",
            "--cluster-port",
            Integer.toString(EmbeddedRedis.freePort()));
    node.command("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
    await()
        .atMost(Duration.ofSeconds(90))
        .until(() -> node.command("CLUSTER", "INFO").toString().contains("state:ok"));
    return node;
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Socket client = listener.accept();
        clients.add(client);
        spawn(() -> serve(client));
      } catch (IOException expected) {
        // The proxy is closing.
      }
    }
  }

  private void serve(Socket client) {
    try (client;
        Socket redis = new Socket(LOOPBACK, server.port())) {
      client.setTcpNoDelay(true);
      redis.setTcpNoDelay(true);
      spawn(() -> copyReplies(redis, client));
      InputStream requests = new BufferedInputStream(client.getInputStream());
      boolean loggedIn = false;
      while (true) {
        List<String> words = Resp.readRequest(requests);
        int auth =
            words.get(0).equals("HELLO")
                ? words.indexOf("AUTH")
                : words.get(0).equals("AUTH") ? 0 : -1;
        Optional<String> answer;
        if (auth >= 0) {
          loggedIn = words.get(words.size() - 1).equals(token());
          answer =
              loggedIn
                  ? Optional.empty()
                  : Optional.of("-WRONGPASS invalid username-password pair\r\n");
          // The Redis behind has no password, so it gets the rest of a HELLO, or something
          // harmless.
          words = auth > 0 ? words.subList(0, auth) : List.of("SELECT", "0");
        } else {
          answer =
              loggedIn ? ownAnswer(words) : Optional.of("-NOAUTH Authentication required.\r\n");
        }
        // The client waits for each reply before it sends again, so an own answer overtakes none.
        if (answer.isPresent()) {
          client.getOutputStream().write(answer.get().getBytes(ISO_8859_1));
        } else {
          redis.getOutputStream().write(Resp.request(words));
        }
      }
    } catch (IOException expected) {
      // One side hung up.
    } finally {
      clients.remove(client);
    }
  }

  private Optional<String> ownAnswer(List<String> words) {
    Optional<String> refusal = service.refusal(words);
    if (refusal.isPresent()) {
      refusals.add(refusal.get());
      return Optional.of("-" + refusal.get() + "\r\n");
    }
    if (!words.equals(List.of("CLUSTER", "SLOTS"))) {
      return Optional.empty();
    }
    String host =
        service.has(Rule.ANNOUNCES_IP_ADDRESSES) ? LOOPBACK.getHostAddress() : "localhost";
    return Optional.of(
        "*1\r\n*3\r\n:0\r\n:16383\r\n*2\r\n"
            + Resp.bulk(host)
            + ":"
            + listener.getLocalPort()
            + "\r\n");
  }

  private static void copyReplies(Socket redis, Socket client) {
    try (client) {
      redis.getInputStream().transferTo(client.getOutputStream());
    } catch (IOException expected) {
      // One side hung up.
    }
  }

  private static void spawn(Runnable task) {
    Thread thread = new Thread(task, "hosted-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private static void closeQuietly(Socket socket) {
    try {
      socket.close();
    } catch (IOException expected) {
      // It was broken already.
    }
  }
}
