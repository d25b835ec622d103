package dev.sluice.spring.internal.properties;

import dev.sluice.api.Feature;
import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * All that is under {@code sluice.queues.NAME.limits}. A limit that is not set stays as it is.
 *
 * @param ratePerSecond Most items that all workers together start in a second.
 * @param maxInFlight Most items that all workers together hold.
 * @param maxDepth Most items that may wait before a push fails.
 * @param maxDead Most dead items that are kept.
 * @param maxDeadAge How long a dead item is kept.
 */
public record LimitProperties(
    @Nullable Integer ratePerSecond,
    @Nullable Long maxInFlight,
    @Nullable Long maxDepth,
    @Nullable Long maxDead,
    @Nullable Duration maxDeadAge) {

  Limits applyTo(String queuePrefix, Limits stored) {
    String prefix = queuePrefix + "limits.";
    Limits limits =
        Property.map(
            prefix + "rate-per-second",
            ratePerSecond,
            rate -> stored.withRate(Rate.perSecond(rate)),
            stored);
    limits = Property.map(prefix + "max-in-flight", maxInFlight, limits::withMaxInFlight, limits);
    limits = Property.map(prefix + "max-depth", maxDepth, limits::withMaxDepth, limits);
    limits = Property.map(prefix + "max-dead", maxDead, limits::withMaxDead, limits);
    return Property.map(prefix + "max-dead-age", maxDeadAge, limits::withMaxDeadAge, limits);
  }

  Runnable storing(String queuePrefix, QueueAdmin admin) {
    boolean onlyOnDead = ratePerSecond == null && maxInFlight == null && maxDepth == null;
    if (onlyOnDead ? !admin.limitsDead() : !admin.features().contains(Feature.LIMITS)) {
      throw Property.wrong(
          queuePrefix + "limits.*", "The style " + admin.style() + " has no such limits");
    }
    return () -> admin.setLimits(applyTo(queuePrefix, admin.limits()));
  }
}
