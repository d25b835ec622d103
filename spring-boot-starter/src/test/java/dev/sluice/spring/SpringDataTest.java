package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisServer;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettucePoolingClientConfiguration;

/** Beside Spring Data Redis, which the application may use for its cache. */
class SpringDataTest extends StarterTestBase {
  private static final Class<?> SPRING_DATA =
      firstPresent(
          "org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration",
          "org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration");
  private static final Class<?> DETAILS =
      firstPresent(
          "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails",
          "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails");

  @Test
  void aServiceConnectionComesBeforeTheProperties() {
    try (RedisServer service = RedisServer.start("--requirepass", "secret")) {
      Object standalone =
          answering(
              firstPresent(DETAILS.getName() + "$Standalone"),
              Map.of("getHost", "127.0.0.1", "getPort", service.port(), "getDatabase", 4));

      runsAnItem(withService(Map.of("getStandalone", standalone, "getPassword", "secret")));

      assertThat((String) service.command("INFO", "keyspace")).contains("db4:");
      assertThat(server.command("DBSIZE")).isEqualTo(0L);
    }
  }

  @Test
  @Tag("slow")
  void aServiceConnectionCanNameACluster() throws ReflectiveOperationException {
    try (RedisCluster cluster = RedisCluster.start()) {
      Object node =
          firstPresent(DETAILS.getName() + "$Node")
              .getConstructor(String.class, int.class)
              .newInstance("127.0.0.1", cluster.ownerOf("q").port());
      Object nodes =
          answering(
              firstPresent(DETAILS.getName() + "$Cluster"), Map.of("getNodes", List.of(node)));

      runsAnItem(withService(Map.of("getCluster", nodes)));

      assertThat(cluster.ownerOf("q").command("EXISTS", "{q}:meta")).isEqualTo(1L);
    }
  }

  @Test
  void lettuceIsPooledOnlyIfAPropertyAsksForIt() {
    assertThat(isPooled()).isFalse();
    assertThat(isPooled("spring.data.redis.lettuce.pool.max-active=4")).isTrue();
    assertThat(isPooled("spring.data.redis.lettuce.pool.enabled=true")).isTrue();
  }

  private boolean isPooled(String... properties) {
    AtomicBoolean pooled = new AtomicBoolean();
    springData("url=" + server.url())
        .withConfiguration(AutoConfigurations.of(SPRING_DATA))
        .withPropertyValues(properties)
        .run(
            context ->
                pooled.set(
                    context.getBean(LettuceConnectionFactory.class).getClientConfiguration()
                        instanceof LettucePoolingClientConfiguration));
    return pooled.get();
  }

  /** Testcontainers and Docker Compose each add a bean like this one. */
  @SuppressWarnings("unchecked")
  private ApplicationContextRunner withService(Map<String, Object> answers) {
    return springData("url=" + server.url())
        .withBean((Class<Object>) DETAILS, () -> answering(DETAILS, answers));
  }

  private static Object answering(Class<?> type, Map<String, Object> answers) {
    InvocationHandler handler =
        (proxy, method, arguments) ->
            method.getDeclaringClass() == Object.class
                ? method.invoke(answers, arguments)
                : answers.get(method.getName());
    return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
  }
}
