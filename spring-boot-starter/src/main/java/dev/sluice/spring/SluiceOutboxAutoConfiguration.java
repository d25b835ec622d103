package dev.sluice.spring;

import dev.sluice.outbox.Outbox;
import dev.sluice.spring.internal.outbox.OutboxConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.annotation.Import;

/**
 * Provides an {@link Outbox} if {@code sluice.transaction}, or a queue's own {@code transaction},
 * is {@code outbox}. A bean of your own replaces it.
 */
@AutoConfiguration(after = SluiceAutoConfiguration.class)
@ConditionalOnBean(QueueFactory.class)
@Import(OutboxConfiguration.class)
public final class SluiceOutboxAutoConfiguration {
  SluiceOutboxAutoConfiguration() {}
}
