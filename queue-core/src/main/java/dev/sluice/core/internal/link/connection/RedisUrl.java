package dev.sluice.core.internal.link.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;

/**
 * Reads Redis URLs. No error quotes any part of one, since a slip can put the password anywhere in
 * it.
 */
public final class RedisUrl {
  private static final Pattern URL =
      Pattern.compile(
          "(?i)(rediss?)(?:\\+(sentinel|cluster))?://(?:([^?]*)@)?([^/?@]*)(?:/([^?]*))?(?:\\?(.*))?");
  private static final Pattern ADDRESS =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)\\]|([\\w.-]+))(?::(\\d{1,5}))?");

  private RedisUrl() {}

  /** The settings that a URL gives. */
  public static Settings parse(String url) {
    Matcher parts = URL.matcher(requireNonNull(url, "url").strip());
    if (!parts.matches()) {
      throw bad(
          "it must look like redis://[user:password@]host[:port][/database], or start with rediss://, redis+sentinel:// or redis+cluster://");
    }
    Settings settings = new Settings();
    settings.tls = parts.group(1).equalsIgnoreCase("rediss");
    settings.topology =
        parts.group(2) == null
            ? Settings.Topology.SINGLE
            : Settings.Topology.valueOf(parts.group(2).toUpperCase(Locale.ROOT));
    if (parts.group(3) != null) {
      readCredentials(parts.group(3), settings);
    }
    settings.addresses = addresses(List.of(parts.group(4).split(",", -1)), settings.topology);
    readPath(requireNonNullElse(parts.group(5), ""), settings);
    if (parts.group(6) != null) {
      for (String parameter : parts.group(6).split("&", -1)) {
        readParameter(parameter, settings);
      }
    }
    return settings;
  }

  /** Reads addresses of the form {@code host[:port]}. */
  public static List<HostAndPort> addresses(List<String> texts, Settings.Topology topology) {
    if (texts.isEmpty() || (texts.size() > 1 && topology == Settings.Topology.SINGLE)) {
      throw bad("it needs one host; several go with redis+sentinel:// or redis+cluster://");
    }
    List<HostAndPort> addresses = new ArrayList<>();
    for (String text : texts) {
      Matcher parts = ADDRESS.matcher(text.strip());
      if (!parts.matches()) {
        throw bad("an address must be host or host:port (write ? in a password as %3F)");
      }
      int standardPort = topology == Settings.Topology.SENTINEL ? 26379 : 6379;
      int port = parts.group(3) == null ? standardPort : Integer.parseInt(parts.group(3));
      if (port < 1 || port > 65535) {
        throw bad("a port must be from 1 to 65535");
      }
      addresses.add(new HostAndPort(requireNonNullElse(parts.group(1), parts.group(2)), port));
    }
    return addresses;
  }

  private static void readCredentials(String text, Settings settings) {
    int colon = text.indexOf(':');
    settings.user = colon > 0 ? decode(text.substring(0, colon)) : null;
    settings.password = colon + 1 < text.length() ? decode(text.substring(colon + 1)) : null;
  }

  private static void readPath(String path, Settings settings) {
    String database = path;
    if (settings.topology == Settings.Topology.SENTINEL) {
      String[] parts = path.split("/", 2);
      if (parts[0].isEmpty()) {
        throw bad("Sentinel needs the master's name, as in redis+sentinel://host:26379/mymaster");
      }
      settings.masterName = decode(parts[0]);
      database = parts.length > 1 ? parts[1] : "";
    }
    if (!database.matches("\\d{0,5}")) {
      throw bad("the database must be a number");
    }
    settings.database = database.isEmpty() ? 0 : Integer.parseInt(database);
  }

  private static void readParameter(String parameter, Settings settings) {
    String value = decode(parameter.substring(parameter.indexOf('=') + 1));
    if (parameter.startsWith("sentinelPassword=")) {
      settings.sentinelPassword = value;
    } else if (parameter.startsWith("sentinelUser=")) {
      settings.sentinelUser = value;
    } else if (parameter.startsWith("caFile=") || parameter.equals("verifyCertificate=false")) {
      readTrust(parameter.startsWith("caFile=") ? value : null, settings);
    } else if (!parameter.equals("verifyCertificate=true")) {
      throw bad(
          "the only parameters are sentinelUser, sentinelPassword, caFile and verifyCertificate=false (write ? in a password as %3F)");
    }
  }

  private static void readTrust(@Nullable String caFile, Settings settings) {
    if (!settings.tls || settings.sslContext != null) {
      throw bad("give only one of caFile and verifyCertificate=false, and only with rediss");
    }
    try {
      settings.sslContext =
          caFile == null ? Trust.inAnyServer() : Trust.inAuthorities(Path.of(caFile));
    } catch (IOException | GeneralSecurityException e) {
      throw bad(
          "caFile must name a readable file of PEM certificates ("
              + e.getClass().getSimpleName()
              + ")");
    }
  }

  private static String decode(String text) {
    if (Pattern.compile("%(?!\\p{XDigit}{2})").matcher(text).find()) {
      throw bad("write % as %25");
    }
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  private static IllegalArgumentException bad(String rule) {
    return new IllegalArgumentException("Bad Redis URL: " + rule);
  }
}
