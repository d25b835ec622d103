package dev.sluice.spring.internal.outbox;

import dev.sluice.outbox.Backlog;
import dev.sluice.outbox.Outbox;
import dev.sluice.outbox.OutboxException;
import dev.sluice.spring.internal.properties.SluiceProperties;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

/** The outbox's health indicator, whose interface moved between Spring Boot 3 and 4. */
record OutboxHealth(String status, Map<String, Object> details) {
  private static final String ENABLED = "management.health.sluice-outbox.enabled";
  private static final String BOOT_4 =
      "org.springframework.boot.health.contributor.HealthIndicator";

  /** Waiting out a short outage or a full queue is the outbox's job, so only the age counts. */
  static OutboxHealth of(Outbox outbox, Duration maxAge) {
    Backlog backlog;
    try {
      backlog = outbox.backlog();
    } catch (OutboxException e) {
      return new OutboxHealth("DOWN", Map.of("error", e.toString()));
    }
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("rows", backlog.rows());
    details.put("oldestAgeSeconds", backlog.oldestAge().toSeconds());
    details.put("failingRows", backlog.failingRows());
    details.put("errors", new TreeMap<>(backlog.errors()));
    return new OutboxHealth(backlog.oldestAge().compareTo(maxAge) < 0 ? "UP" : "DOWN", details);
  }

  @ConditionalOnClass(name = BOOT_4)
  @ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
  static final class Boot4 {
    @Bean
    HealthIndicator sluiceOutboxHealthIndicator(Outbox outbox, SluiceProperties properties) {
      return () -> {
        OutboxHealth health = of(outbox, properties.outbox().maxAge());
        return Health.status(health.status()).withDetails(health.details()).build();
      };
    }
  }

  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnMissingClass(BOOT_4)
  @ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
  static final class Boot3 {
    @Bean
    org.springframework.boot.actuate.health.HealthIndicator sluiceOutboxHealthIndicator(
        Outbox outbox, SluiceProperties properties) {
      return () -> {
        OutboxHealth health = of(outbox, properties.outbox().maxAge());
        return org.springframework.boot.actuate.health.Health.status(health.status())
            .withDetails(health.details())
            .build();
      };
    }
  }
}
