package dev.sluice.spring.internal.connection;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.CredentialsSupplier;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.SluiceProperties;
import java.security.cert.CertificateException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;

/** Connects to Redis, unless the application has a {@link Redis} bean of its own. */
public final class ConnectionConfiguration {
  private static final String LETTUCE_POOL = "spring.data.redis.lettuce.pool";

  ConnectionConfiguration() {}

  /** Spring Boot pools Lettuce's connections if it sees the pool library, which Jedis brings. */
  @Bean
  static BeanFactoryPostProcessor sluiceLeavesLettuceUnpooled(ConfigurableEnvironment environment) {
    return beans -> {
      ConfigurationPropertyName pool = ConfigurationPropertyName.of(LETTUCE_POOL);
      if (StreamSupport.stream(ConfigurationPropertySources.get(environment).spliterator(), false)
          .noneMatch(
              source -> source.containsDescendantOf(pool) == ConfigurationPropertyState.PRESENT)) {
        environment
            .getPropertySources()
            .addLast(new MapPropertySource("sluice", Map.of(LETTUCE_POOL + ".enabled", false)));
      }
    };
  }

  @Bean
  @ConditionalOnMissingBean
  Redis sluiceRedis(SluiceProperties properties, Environment environment, BeanFactory beans) {
    SluiceProperties.Redis settings = properties.redis();
    Redis.Builder builder = servers(settings.url(), environment, beans);
    Property.apply("sluice.namespace", properties.namespace(), builder::namespace);
    Property.apply("sluice.redis.pool-size", settings.poolSize(), builder::poolSize);
    Property.apply(
        "sluice.redis.connect-timeout", settings.connectTimeout(), builder::connectTimeout);
    Property.apply("sluice.redis.timeout", settings.timeout(), builder::timeout);
    beans.getBeanProvider(Observer.class).orderedStream().forEach(builder::observer);
    beans.getBeanProvider(CredentialsSupplier.class).ifAvailable(builder::credentials);
    return settings.connectLater()
        ? withTrustedCertificate(builder.connectLater())
        : builder.connect();
  }

  private static Redis.Builder servers(
      @Nullable String url, Environment environment, BeanFactory beans) {
    if (url != null && !url.isEmpty()) {
      return Property.blame("sluice.redis.url", () -> Redis.builder(url));
    }
    SpringDataRedis springData =
        new SpringDataRedis(environment, beans.getBeanProvider(SslBundles.class));
    return springData.withTimeouts(ServiceConnection.in(beans).orElseGet(springData::builder));
  }

  /** A certificate that is refused looks like an outage, but no wait would end it. */
  private static Redis withTrustedCertificate(Redis redis) {
    AtomicBoolean connected = new AtomicBoolean();
    redis.whenConnected(() -> connected.set(true));
    try {
      if (!connected.get()) {
        redis.server();
      }
    } catch (RedisUnavailableException away) {
      for (Throwable cause = away; cause != null; cause = cause.getCause()) {
        if (cause instanceof CertificateException) {
          redis.close();
          throw away;
        }
      }
    }
    return redis;
  }
}
