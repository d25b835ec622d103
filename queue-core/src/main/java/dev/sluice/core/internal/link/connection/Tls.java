package dev.sluice.core.internal.link.connection;

import java.io.IOException;
import java.net.Socket;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import redis.clients.jedis.HostAndPort;

/** Makes TLS handshakes, and decides which name a server's certificate must have. */
final class Tls {
  private static final Pattern IP_ADDRESS = Pattern.compile("[0-9.]+|.*:.*");

  private final Settings settings;
  private final Map<HostAndPort, String> acceptedNames = new ConcurrentHashMap<>();

  Tls(Settings settings) {
    this.settings = settings;
  }

  /**
   * The names of which the certificate must have one, the likeliest first. A Cluster or a sentinel
   * may announce a server by an IP address that is in no certificate. The names that the user gave
   * then count too.
   */
  List<String> namesFor(HostAndPort server) {
    Set<String> names = new LinkedHashSet<>();
    names.add(acceptedNames.getOrDefault(server, server.getHost()));
    names.add(server.getHost());
    if (isIpAddress(server.getHost()) && !settings.addresses.contains(server)) {
      settings.addresses.stream()
          .map(HostAndPort::getHost)
          .filter(host -> !isIpAddress(host))
          .forEach(names::add);
    }
    return List.copyOf(names);
  }

  Socket handshake(Socket plain, HostAndPort server, String name) throws IOException {
    SSLSocketFactory factory =
        settings.sslContext == null
            ? (SSLSocketFactory) SSLSocketFactory.getDefault()
            : settings.sslContext.getSocketFactory();
    SSLSocket socket = (SSLSocket) factory.createSocket(plain, name, server.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    acceptedNames.put(server, name);
    return socket;
  }

  private static boolean isIpAddress(String host) {
    return IP_ADDRESS.matcher(host).matches();
  }
}
