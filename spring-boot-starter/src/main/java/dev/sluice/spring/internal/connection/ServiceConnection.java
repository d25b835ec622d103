package dev.sluice.spring.internal.connection;

import static java.util.Objects.requireNonNull;

import dev.sluice.core.Redis;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Reads the bean that {@code @ServiceConnection} or Docker Compose support makes for Redis. Its
 * interface has another name in Spring Boot 3 and 4, so it is called by reflection.
 */
final class ServiceConnection {
  private static final List<String> INTERFACES =
      List.of(
          "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails",
          "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails");

  private ServiceConnection() {}

  /** A builder for the application's service connection, if it has one. */
  static Optional<Redis.Builder> in(BeanFactory beans) {
    ClassLoader loader = ServiceConnection.class.getClassLoader();
    return INTERFACES.stream()
        .filter(name -> ClassUtils.isPresent(name, loader))
        .map(name -> ClassUtils.resolveClassName(name, loader))
        .<Object>map(type -> beans.getBeanProvider(type).getIfAvailable())
        .filter(details -> details != null && !onlyRepeatsTheProperties(details))
        .findFirst()
        .map(ServiceConnection::builder);
  }

  private static boolean onlyRepeatsTheProperties(Object details) {
    return details
        .getClass()
        .getName()
        .matches("org\\.springframework\\.boot\\..*\\.Properties\\w+");
  }

  private static Redis.Builder builder(Object details) {
    Redis.Builder builder = servers(details);
    text(details, "getUsername").ifPresent(builder::user);
    text(details, "getPassword").ifPresent(builder::password);
    if (call(details, "getSslBundle") instanceof SslBundle bundle) {
      builder.tls(SpringDataRedis.contextOf(bundle));
    }
    return builder;
  }

  private static Redis.Builder servers(Object details) {
    Object sentinel = call(details, "getSentinel");
    if (sentinel != null) {
      Redis.Builder builder =
          Redis.sentinel(text(sentinel, "getMaster").orElse(""), nodes(sentinel));
      text(sentinel, "getUsername").ifPresent(builder::sentinelUser);
      text(sentinel, "getPassword").ifPresent(builder::sentinelPassword);
      return builder.database(number(sentinel, "getDatabase"));
    }
    Object cluster = call(details, "getCluster");
    if (cluster != null) {
      return Redis.cluster(nodes(cluster));
    }
    Object server = call(details, "getStandalone");
    if (server == null || call(details, "getMasterReplica") != null) {
      throw new IllegalStateException(
          "The service connection %s names no single server, Sentinel or Cluster: set sluice.redis.url"
              .formatted(details.getClass().getName()));
    }
    return Redis.builder("redis://" + address(server, "getHost", "getPort"))
        .database(number(server, "getDatabase"));
  }

  private static List<String> nodes(Object group) {
    List<?> nodes = (List<?>) requireNonNull(call(group, "getNodes"));
    return nodes.stream().map(node -> address(node, "host", "port")).toList();
  }

  private static String address(Object server, String hostGetter, String portGetter) {
    return SpringDataRedis.address(text(server, hostGetter).orElse(""), number(server, portGetter));
  }

  private static Optional<String> text(Object target, String getter) {
    return Optional.ofNullable((String) call(target, getter)).filter(text -> !text.isEmpty());
  }

  private static int number(Object target, String getter) {
    return (Integer) requireNonNull(call(target, getter));
  }

  /** The getter's result, or null if this version of Spring Boot has no such getter. */
  private static @Nullable Object call(Object target, String getter) {
    Method method = ReflectionUtils.findMethod(target.getClass(), getter);
    if (method == null) {
      return null;
    }
    ReflectionUtils.makeAccessible(method);
    return ReflectionUtils.invokeMethod(method, target);
  }
}
