package dev.sluice.spring;

import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.spring.internal.connection.ConnectionConfiguration;
import dev.sluice.spring.internal.dashboard.DashboardConfiguration;
import dev.sluice.spring.internal.monitoring.HealthConfiguration;
import dev.sluice.spring.internal.monitoring.MicrometerConfiguration;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.SluiceProperties;
import dev.sluice.spring.internal.queue.QueueInjector;
import dev.sluice.spring.internal.queue.QueueOpener;
import dev.sluice.spring.internal.recurring.RecurringJobs;
import dev.sluice.spring.internal.recurring.ScheduleKeeper;
import dev.sluice.spring.internal.worker.WorkerFinder;
import dev.sluice.spring.internal.worker.Workers;
import java.util.List;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/**
 * Provides a {@link Redis}, its {@link Queues} and a {@link QueueFactory}, and makes {@link
 * QueueWorker}, {@link Recurring} and {@link NamedQueue} work. A {@code Redis} bean of your own
 * replaces the first.
 */
@AutoConfiguration
@EnableConfigurationProperties(SluiceProperties.class)
@Import({
  ConnectionConfiguration.class,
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
  Queues sluiceQueues(Redis redis) {
    return Queues.of(redis);
  }

  @Bean
  QueueOpener sluiceQueueOpener(
      Redis redis,
      Queues queues,
      SluiceProperties properties,
      ConfigurableListableBeanFactory beans) {
    return new QueueOpener(
        redis, queues, properties, beans, queue -> WorkerFinder.payloadTypes(beans, queue));
  }

  @Bean
  QueueFactory sluiceQueueFactory(QueueOpener opener) {
    return new QueueFactory(opener);
  }

  @Bean
  RecurringJobs sluiceRecurringJobs(
      ConfigurableListableBeanFactory beans, QueueOpener opener, Environment environment) {
    return new RecurringJobs(beans, opener, environment);
  }

  @Bean
  @Lazy(false)
  Workers sluiceWorkers(
      ConfigurableListableBeanFactory beans,
      QueueOpener opener,
      RecurringJobs recurring,
      SluiceProperties properties) {
    return new Workers(
        List.of(new WorkerFinder(beans, opener), recurring), opener, properties, beans);
  }

  @Bean
  ScheduleKeeper sluiceScheduleKeeper(
      Redis redis,
      Queues queues,
      RecurringJobs jobs,
      Workers workers,
      SluiceProperties properties) {
    return new ScheduleKeeper(redis, queues, jobs, workers, properties);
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
