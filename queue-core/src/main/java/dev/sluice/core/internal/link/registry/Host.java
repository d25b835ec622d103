package dev.sluice.core.internal.link.registry;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Who and where this process is. */
final class Host {
  static final String ADDRESS = address();
  static final String NAME = name();
  static final String USER = System.getProperty("user.name", "unknown");
  static final long PID = ProcessHandle.current().pid();

  private Host() {}

  /** Read from the network interfaces, so that no packet is sent. IPv4 comes first. */
  private static String address() {
    try {
      List<InetAddress> addresses = new ArrayList<>();
      for (NetworkInterface network : NetworkInterface.networkInterfaces().toList()) {
        if (network.isUp() && !network.isLoopback()) {
          network
              .inetAddresses()
              .filter(address -> !address.isLinkLocalAddress())
              .forEach(addresses::add);
        }
      }
      return addresses.stream()
          .min(Comparator.comparing(address -> !(address instanceof Inet4Address)))
          .map(InetAddress::getHostAddress)
          .orElse("127.0.0.1");
    } catch (SocketException e) {
      return "127.0.0.1";
    }
  }

  // The JDK's own way asks the name service, which can take seconds, so it comes last.
  private static String name() {
    try {
      Path kernel = Path.of("/proc/sys/kernel/hostname");
      if (Files.isReadable(kernel)) {
        return Files.readString(kernel).strip();
      }
      String windows = System.getenv("COMPUTERNAME");
      return windows != null ? windows : InetAddress.getLocalHost().getHostName();
    } catch (IOException e) {
      return ADDRESS;
    }
  }
}
