package dev.sluice.spring.internal.properties;

import dev.sluice.api.Feature;
import dev.sluice.api.Rate;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.api.tenants.Tenants;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * All that is under {@code sluice.queues.NAME.tenants}. A limit that is not set stays as it is.
 *
 * @param each Limits of every tenant that has none of its own.
 * @param named Limits of single tenants, by their names.
 */
public record TenantProperties(@Nullable Share each, @DefaultValue Map<String, Share> named) {
  /**
   * What one tenant gets.
   *
   * @param weight How many of its jobs run in each round.
   * @param ratePerSecond Most of its jobs that all workers together start in a second.
   * @param maxInFlight Most of its jobs that all workers together hold.
   * @param maxDepth Most of its jobs that may wait before a push fails.
   */
  public record Share(
      @Nullable Integer weight,
      @Nullable Integer ratePerSecond,
      @Nullable Long maxInFlight,
      @Nullable Long maxDepth) {
    TenantLimits limits(String prefix) {
      TenantLimits none = TenantLimits.none();
      TenantLimits limits =
          Property.map(
              prefix + "rate-per-second",
              ratePerSecond,
              n -> none.withRate(Rate.perSecond(n)),
              none);
      limits = Property.map(prefix + "weight", weight, limits::withWeight, limits);
      limits = Property.map(prefix + "max-in-flight", maxInFlight, limits::withMaxInFlight, limits);
      return Property.map(prefix + "max-depth", maxDepth, limits::withMaxDepth, limits);
    }
  }

  /** The steps that store the limits. Wrong ones are refused now. */
  List<Runnable> storing(String queuePrefix, QueueAdmin admin) {
    String prefix = queuePrefix + "tenants.";
    if (!admin.features().contains(Feature.TENANTS)) {
      throw Property.wrong(prefix + "*", "The style " + admin.style() + " has no tenants");
    }
    Tenants tenants = admin.tenants();
    List<Runnable> steps = new ArrayList<>();
    if (each != null) {
      TenantLimits limits = each.limits(prefix + "each.");
      steps.add(() -> tenants.setLimits(limits.orElse(tenants.limits())));
    }
    named.forEach(
        (name, share) -> {
          TenantLimits limits = share.limits(prefix + "named." + name + ".");
          steps.add(() -> tenants.setLimits(name, limits.orElse(tenants.stats(name).ownLimits())));
        });
    return steps;
  }
}
