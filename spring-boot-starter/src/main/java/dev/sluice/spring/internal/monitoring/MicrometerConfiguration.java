package dev.sluice.spring.internal.monitoring;

import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import dev.sluice.micrometer.ProcessMetrics;
import dev.sluice.micrometer.QueueMetrics;
import dev.sluice.micrometer.Tracing;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.SluiceProperties;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.util.ClassUtils;

/**
 * Metrics and traces. The registries are looked up when needed, and not by conditions, because the
 * auto-configurations to come after have other names in each version of Spring Boot.
 */
@ConditionalOnClass({ProcessMetrics.class, MeterRegistry.class})
public final class MicrometerConfiguration {
  private static final String TRACER = "io.micrometer.tracing.Tracer";
  private static final String MAX_QUEUES = "sluice.metrics.max-queues";

  @Bean
  @Nullable Observer sluiceProcessMetrics(
      SluiceProperties properties, ObjectProvider<MeterRegistry> meters) {
    MeterRegistry registry = properties.metrics().enabled() ? meters.getIfUnique() : null;
    return registry == null
        ? null
        : Property.blame(
            MAX_QUEUES, () -> ProcessMetrics.of(registry, properties.metrics().maxQueues()));
  }

  @Bean
  @Lazy(false)
  @Nullable QueueMetrics sluiceQueueMetrics(
      Redis redis, SluiceProperties properties, ObjectProvider<MeterRegistry> meters) {
    QueueMetrics.Builder builder = QueueMetrics.on(redis);
    Property.apply("sluice.metrics.interval", properties.metrics().interval(), builder::interval);
    Property.apply(MAX_QUEUES, properties.metrics().maxQueues(), builder::maxQueues);
    MeterRegistry registry = properties.metrics().enabled() ? meters.getIfUnique() : null;
    return registry == null ? null : builder.start(registry);
  }

  // Actuator always has an ObservationRegistry, but with no tracer each item would pay for nothing.
  @Bean
  @Nullable Observer sluiceTracing(
      SluiceProperties properties,
      ObjectProvider<ObservationRegistry> observations,
      ListableBeanFactory beans) {
    ObservationRegistry registry =
        properties.tracing().enabled() && hasTracer(beans) ? observations.getIfUnique() : null;
    return registry == null ? null : Tracing.of(registry);
  }

  private static boolean hasTracer(ListableBeanFactory beans) {
    ClassLoader loader = MicrometerConfiguration.class.getClassLoader();
    return ClassUtils.isPresent(TRACER, loader)
        && beans.getBeanNamesForType(ClassUtils.resolveClassName(TRACER, loader)).length > 0;
  }
}
