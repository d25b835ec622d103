package dev.sluice.spring.internal.connection;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.core.Redis;
import dev.sluice.spring.internal.properties.Property;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.core.env.Environment;

/**
 * Reads {@code spring.data.redis.*} as Spring Boot does. Boot's own class for them differs between
 * its versions, and comes only with Spring Data.
 */
final class SpringDataRedis {
  private static final String PREFIX = "spring.data.redis.";

  private final Binder binder;
  private final ObjectProvider<SslBundles> bundles;

  SpringDataRedis(Environment environment, ObjectProvider<SslBundles> bundles) {
    this.binder = Binder.get(environment);
    this.bundles = bundles;
  }

  Redis.Builder builder() {
    refuseWhatCannotBeHonoured();
    String url = text("url");
    Redis.Builder builder = servers(url);
    if (url == null) {
      Property.apply(PREFIX + "username", text("username"), builder::user);
      Property.apply(PREFIX + "password", text("password"), builder::password);
      if (list("cluster.nodes").isEmpty()) {
        Property.apply(PREFIX + "database", get("database", Integer.class), builder::database);
      }
    }
    String bundle = text("ssl.bundle");
    if (requireNonNullElse(get("ssl.enabled", Boolean.class), bundle != null)) {
      builder.tls(sslContext(bundle));
    }
    return builder;
  }

  /** The timeouts apply to a service connection too, as they do for Spring's own client. */
  Redis.Builder withTimeouts(Redis.Builder builder) {
    Property.apply(PREFIX + "timeout", get("timeout", Duration.class), builder::timeout);
    Property.apply(
        PREFIX + "connect-timeout",
        get("connect-timeout", Duration.class),
        builder::connectTimeout);
    return builder;
  }

  /** To pass over one of these would connect to another server, or otherwise than was asked. */
  private void refuseWhatCannotBeHonoured() {
    boolean sentinel = text("sentinel.master") != null;
    boolean cluster = !list("cluster.nodes").isEmpty();
    refuseIf(
        !list("masterreplica.nodes").isEmpty(),
        "masterreplica.nodes",
        "Sluice can't follow a master without Sentinel or a Cluster");
    refuseIf(
        Boolean.FALSE.equals(get("ssl.verify-hostname", Boolean.class)),
        "ssl.verify-hostname",
        "Sluice checks the host's name whenever it checks the certificate");
    refuseIf(
        !sentinel && !list("sentinel.nodes").isEmpty(),
        "sentinel.nodes",
        "It needs " + PREFIX + "sentinel.master");
    refuseIf(sentinel && cluster, "cluster.nodes", "Redis can't be a Cluster and have Sentinel");
    refuseIf(
        cluster && requireNonNullElse(get("database", Integer.class), 0) != 0,
        "database",
        "A Cluster has only database 0");
  }

  private static void refuseIf(boolean wrong, String name, String reason) {
    if (wrong) {
      throw Property.wrong(
          PREFIX + name, reason + ". Change it, or give Sluice its own sluice.redis.url");
    }
  }

  static String address(String host, int port) {
    return (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
  }

  private Redis.Builder servers(@Nullable String url) {
    String master = text("sentinel.master");
    List<String> seeds = list("cluster.nodes");
    if (url != null) {
      if (master != null || !seeds.isEmpty()) {
        throw Property.wrong(
            PREFIX + "url", "With Sentinel or a Cluster, leave it out or set sluice.redis.url");
      }
      return Property.blame(PREFIX + "url", () -> Redis.builder(url));
    }
    if (master != null) {
      Redis.Builder builder =
          Property.blame(
              PREFIX + "sentinel.nodes", () -> Redis.sentinel(master, list("sentinel.nodes")));
      Property.apply(
          PREFIX + "sentinel.username", text("sentinel.username"), builder::sentinelUser);
      Property.apply(
          PREFIX + "sentinel.password", text("sentinel.password"), builder::sentinelPassword);
      return builder;
    }
    if (!seeds.isEmpty()) {
      return Property.blame(PREFIX + "cluster.nodes", () -> Redis.cluster(seeds));
    }
    String host = requireNonNullElse(text("host"), "localhost");
    int port = requireNonNullElse(get("port", Integer.class), 6379);
    return Property.blame(
        PREFIX + "host or " + PREFIX + "port",
        () -> Redis.builder("redis://" + address(host, port)));
  }

  private SSLContext sslContext(@Nullable String bundle) {
    try {
      return bundle == null
          ? SSLContext.getDefault()
          : contextOf(bundles.getObject().getBundle(bundle));
    } catch (NoSuchAlgorithmException | NoSuchSslBundleException e) {
      throw Property.wrong(
          PREFIX + (bundle == null ? "ssl.enabled" : "ssl.bundle"), String.valueOf(e.getMessage()));
    }
  }

  // An SSLContext can't carry a bundle's options, and to drop them would weaken the connection.
  static SSLContext contextOf(SslBundle bundle) {
    if (bundle.getOptions().isSpecified()) {
      throw Property.wrong(
          PREFIX + "ssl.bundle",
          "Sluice can't apply its options.ciphers or options.enabled-protocols. Take them out, and"
              + " set the JVM's jdk.tls.client.cipherSuites or jdk.tls.client.protocols instead");
    }
    return bundle.createSslContext();
  }

  private @Nullable String text(String name) {
    String text = get(name, String.class);
    return text == null || text.isEmpty() ? null : text;
  }

  private List<String> list(String name) {
    return binder.bind(PREFIX + name, Bindable.listOf(String.class)).orElseGet(List::of);
  }

  private <V> @Nullable V get(String name, Class<V> type) {
    var result = binder.bind(PREFIX + name, type);
    return result.isBound() ? result.get() : null;
  }
}
