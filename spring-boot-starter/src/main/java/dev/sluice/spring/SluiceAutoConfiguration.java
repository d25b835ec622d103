package dev.sluice.spring;

import dev.sluice.core.CredentialsSupplier;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/**
 * Provides a {@link Redis}, its {@link Queues} and a {@link QueueFactory}, and makes {@link
 * QueueWorker} and {@link NamedQueue} work. A {@code Redis} bean of your own replaces the first.
 */
@AutoConfiguration
@EnableConfigurationProperties(SluiceProperties.class)
@Import({
  MicrometerConfiguration.class,
  HealthConfiguration.Boot3.class,
  HealthConfiguration.Boot4.class,
  DashboardConfiguration.class
})
public final class SluiceAutoConfiguration {
  SluiceAutoConfiguration() {}

  @Bean
  static BeanFactoryPostProcessor sluiceQueueInjector() {
    return factory -> {
      DefaultListableBeanFactory beans = (DefaultListableBeanFactory) factory;
      beans.setAutowireCandidateResolver(new QueueInjector(beans));
    };
  }

  @Bean
  @ConditionalOnMissingBean
  Redis sluiceRedis(
      SluiceProperties properties,
      Environment environment,
      ObjectProvider<SslBundles> bundles,
      ObjectProvider<CredentialsSupplier> credentials,
      ObjectProvider<Observer> observers) {
    SluiceProperties.Redis settings = properties.redis();
    String url = settings.url();
    Redis.Builder builder =
        url == null || url.isEmpty()
            ? new SpringDataRedis(environment, bundles).builder()
            : Property.blame("sluice.redis.url", () -> Redis.builder(url));
    Property.apply("sluice.namespace", properties.namespace(), builder::namespace);
    Property.apply("sluice.redis.pool-size", settings.poolSize(), builder::poolSize);
    Property.apply(
        "sluice.redis.connect-timeout", settings.connectTimeout(), builder::connectTimeout);
    Property.apply("sluice.redis.timeout", settings.timeout(), builder::timeout);
    observers.orderedStream().forEach(builder::observer);
    credentials.ifAvailable(builder::credentials);
    return settings.connectLater() ? builder.connectLater() : builder.connect();
  }

  @Bean
  @ConditionalOnMissingBean
  Queues sluiceQueues(Redis redis) {
    return Queues.of(redis);
  }

  @Bean
  QueueFactory sluiceQueueFactory(Queues queues, SluiceProperties properties, BeanFactory beans) {
    return new QueueFactory(queues, properties, beans);
  }

  @Bean
  @Lazy(false)
  Workers sluiceWorkers(
      ConfigurableListableBeanFactory beans, QueueFactory queues, SluiceProperties properties) {
    return new Workers(new WorkerFinder(beans, queues), queues, properties);
  }

  @Bean
  @Lazy(false)
  @ConditionalOnProperty(DashboardConfiguration.ENABLED)
  @ConditionalOnMissingClass(DashboardConfiguration.DASHBOARD)
  @SuppressWarnings("DoNotCallSuggester") // Spring calls it, and failing is its job.
  Object sluiceDashboardWithoutItsModule() {
    throw Property.wrong(
        DashboardConfiguration.ENABLED, "It needs the dependency dev.sluice:dashboard");
  }
}
