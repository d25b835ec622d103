package dev.sluice.spring.internal.monitoring;

import dev.sluice.api.SluiceException;
import dev.sluice.core.Redis;
import dev.sluice.spring.internal.worker.Workers;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

/** The health indicator, whose interface moved between Spring Boot 3 and 4. */
public final class HealthConfiguration {
  private static final String ENABLED = "management.health.sluice.enabled";
  private static final String BOOT_4 =
      "org.springframework.boot.health.contributor.HealthIndicator";

  private HealthConfiguration() {}

  /** Asks Redis too, since an idle worker is slow to notice an outage, and there may be none. */
  private static Workers.Status check(Workers workers, Redis redis) {
    try {
      redis.server();
      return workers.status();
    } catch (SluiceException e) {
      Map<String, String> details = new TreeMap<>(workers.status().queues());
      details.put("error", e.toString());
      return new Workers.Status(false, details);
    }
  }

  @ConditionalOnClass(name = BOOT_4)
  @ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
  public static final class Boot4 {
    @Bean
    HealthIndicator sluiceHealthIndicator(Workers workers, Redis redis) {
      return () -> {
        Workers.Status status = check(workers, redis);
        return Health.status(status.up() ? "UP" : "DOWN").withDetails(status.queues()).build();
      };
    }
  }

  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnMissingClass(BOOT_4)
  @ConditionalOnProperty(name = ENABLED, matchIfMissing = true)
  public static final class Boot3 {
    @Bean
    org.springframework.boot.actuate.health.HealthIndicator sluiceHealthIndicator(
        Workers workers, Redis redis) {
      return () -> {
        Workers.Status status = check(workers, redis);
        return org.springframework.boot.actuate.health.Health.status(status.up() ? "UP" : "DOWN")
            .withDetails(status.queues())
            .build();
      };
    }
  }
}
