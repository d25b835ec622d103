package dev.sluice.spring.internal.outbox;

import dev.sluice.api.internal.Checks;
import dev.sluice.core.Redis;
import dev.sluice.outbox.Outbox;
import dev.sluice.outbox.OutboxException;
import dev.sluice.outbox.OutboxMetrics;
import dev.sluice.spring.internal.properties.OutboxProperties;
import dev.sluice.spring.internal.properties.Property;
import dev.sluice.spring.internal.properties.SluiceProperties;
import dev.sluice.spring.internal.properties.TransactionMode;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/** The outbox with its health and its meters, if the properties send any queue through it. */
@Conditional(OutboxConfiguration.IsUsed.class)
@Import({OutboxHealth.Boot3.class, OutboxHealth.Boot4.class, OutboxConfiguration.Meters.class})
public final class OutboxConfiguration {
  private static final boolean HAS_SPRING_JDBC =
      ClassUtils.isPresent(
          "org.springframework.jdbc.datasource.DataSourceUtils",
          OutboxConfiguration.class.getClassLoader());

  @Bean
  @Lazy(false)
  @ConditionalOnMissingBean
  @DependsOnDatabaseInitialization
  Outbox sluiceOutbox(
      ObjectProvider<DataSource> dataSources, Redis redis, SluiceProperties properties) {
    DataSource dataSource = dataSources.getIfUnique();
    if (dataSource == null) {
      throw new IllegalStateException(
          "Sluice's outbox needs exactly one DataSource bean, or a primary one, or an Outbox bean of your own");
    }
    OutboxProperties settings = properties.outbox();
    Outbox.Builder builder =
        Outbox.on(HAS_SPRING_JDBC ? OutboxQueue.behindProxy(dataSource) : dataSource, redis);
    Property.blame("sluice.outbox.table", () -> builder.table(settings.table()));
    Property.apply("sluice.outbox.poll-interval", settings.pollInterval(), builder::pollInterval);
    Property.apply(
        "sluice.outbox.max-age", settings.maxAge(), age -> Checks.positive("The age", age));
    if (settings.createTable()) {
      builder.createTable();
    }
    if (!settings.relay()) {
      builder.withoutRelay();
    }
    try {
      return builder.start();
    } catch (OutboxException e) {
      throw new OutboxException(
          String.valueOf(e.getMessage())
              .replace("call createTable()", "set sluice.outbox.create-table=true"),
          e.getCause());
    }
  }

  @ConditionalOnClass(MeterRegistry.class)
  static final class Meters {
    @Bean
    @Lazy(false)
    @Nullable OutboxMetrics sluiceOutboxMetrics(
        Outbox outbox, SluiceProperties properties, ObjectProvider<MeterRegistry> meters) {
      MeterRegistry registry = properties.metrics().enabled() ? meters.getIfUnique() : null;
      return registry == null
          ? null
          : OutboxMetrics.start(outbox, registry, properties.metrics().interval());
    }
  }

  static final class IsUsed implements Condition {
    record QueueMode(@Nullable TransactionMode transaction) {}

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      Binder binder = Binder.get(context.getEnvironment());
      return binder.bind("sluice.transaction", TransactionMode.class).orElse(TransactionMode.NONE)
              == TransactionMode.OUTBOX
          || binder
              .bind("sluice.queues", Bindable.mapOf(String.class, QueueMode.class))
              .orElseGet(Map::of)
              .containsValue(new QueueMode(TransactionMode.OUTBOX));
    }
  }
}
