package dev.sluice.core.internal.link;

import dev.sluice.core.internal.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.exceptions.JedisConnectionException;

/**
 * Opens a transport's sockets, and adds what Java's lack: a timeout for writes, and a way to end a
 * thread's wait. Without those, a connection that goes silent holds a large push until TCP gives
 * up, and a closing worker until its read times out.
 */
final class Sockets {
  private static final ThreadFactory THREADS = Threads.daemons("write-timeout");
  private static final Duration SWEEP = Duration.ofMillis(250);

  private final Settings settings;
  private final Set<WatchedSocket> open = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private volatile boolean closed;

  Sockets(Settings settings) {
    this.settings = settings;
  }

  /** The TLS parameters that make a handshake check the server's host name. */
  static SSLParameters checkingHostName(SSLParameters parameters) {
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    return parameters;
  }

  static int millis(Duration time) {
    // To a socket, 0 means for ever.
    return (int) Math.max(1, Math.min(time.toMillis(), Integer.MAX_VALUE));
  }

  Socket connect(HostAndPort server) {
    try {
      WatchedSocket socket = connectToAny(server);
      try {
        return settings.tls ? secure(socket, server) : socket;
      } catch (IOException | RuntimeException e) {
        socket.close();
        throw e;
      }
    } catch (IOException e) {
      throw new JedisConnectionException("Failed to connect to " + server, e);
    }
  }

  /** Closes the socket that the thread is waiting on, if there is one. */
  void hangUp(Thread thread) {
    open.forEach(socket -> socket.endWaitOf(thread));
  }

  /** Closes every socket, which ends each call that waits on one. */
  void close() {
    closed = true;
    open.forEach(WatchedSocket::close);
  }

  private WatchedSocket connectToAny(HostAndPort server) throws IOException {
    InetAddress[] addresses = InetAddress.getAllByName(server.getHost());
    for (int i = 0; ; i++) {
      WatchedSocket socket = new WatchedSocket(this::startSweeping, open::remove);
      open.add(socket);
      if (closed) {
        socket.close();
      }
      try {
        socket.setKeepAlive(true);
        socket.setTcpNoDelay(true);
        // Closing then discards what is unsent, which its caller has given up on.
        socket.setSoLinger(true, 0);
        socket.setSoTimeout(millis(settings.timeout));
        socket.connect(
            new InetSocketAddress(addresses[i], server.getPort()), millis(settings.connectTimeout));
        return socket;
      } catch (IOException e) {
        socket.close();
        if (i == addresses.length - 1) {
          throw e;
        }
      }
    }
  }

  private Socket secure(Socket plain, HostAndPort server) throws IOException {
    SSLSocketFactory factory =
        settings.sslContext == null
            ? (SSLSocketFactory) SSLSocketFactory.getDefault()
            : settings.sslContext.getSocketFactory();
    SSLSocket socket =
        (SSLSocket) factory.createSocket(plain, server.getHost(), server.getPort(), true);
    socket.setSSLParameters(checkingHostName(socket.getSSLParameters()));
    socket.startHandshake();
    return socket;
  }

  private void startSweeping() {
    if (!sweeping.get() && sweeping.compareAndSet(false, true)) {
      THREADS.newThread(this::sweep).start();
    }
  }

  /** Runs for as long as it finds a write under way. */
  private void sweep() {
    long timeout = Duration.ofMillis(millis(settings.timeout)).toNanos();
    do {
      Threads.sleep(SWEEP);
      open.forEach(socket -> socket.endStalledWrite(timeout));
      sweeping.set(false);
    } while (open.stream().anyMatch(WatchedSocket::isWriting)
        && sweeping.compareAndSet(false, true));
  }
}
