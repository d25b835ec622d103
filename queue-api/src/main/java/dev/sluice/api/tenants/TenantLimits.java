package dev.sluice.api.tenants;

import dev.sluice.api.QueueFullException;
import dev.sluice.api.Rate;
import dev.sluice.api.internal.Checks;
import java.util.Optional;

/**
 * Limits that bind a tenant across all workers. A limit that one tenant does not have of its own is
 * the one that the queue has for every tenant.
 *
 * @param weight how many jobs it gets in each round, from 1 to 1,000. Default: 1
 * @param maxInFlight how many of its jobs all consumers together may hold
 * @param rate how fast its jobs may be claimed
 * @param maxDepth how many of its jobs may wait before a push fails with {@link QueueFullException}
 */
public record TenantLimits(
    Optional<Integer> weight,
    Optional<Long> maxInFlight,
    Optional<Rate> rate,
    Optional<Long> maxDepth) {
  private static final TenantLimits NONE =
      new TenantLimits(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

  /** Checks the ranges. */
  public TenantLimits {
    weight.ifPresent(jobs -> Checks.between("A tenant's weight", 1, 1000, jobs));
    maxInFlight.ifPresent(jobs -> Checks.atLeast("A tenant's maximum in flight", 1, jobs));
    maxDepth.ifPresent(jobs -> Checks.atLeast("A tenant's maximum depth", 1, jobs));
  }

  /** No limits. */
  public static TenantLimits none() {
    return NONE;
  }

  /** A copy with this {@link #weight}. */
  public TenantLimits withWeight(int weight) {
    return new TenantLimits(Optional.of(weight), maxInFlight, rate, maxDepth);
  }

  /** A copy with this {@link #maxInFlight}. */
  public TenantLimits withMaxInFlight(long jobs) {
    return new TenantLimits(weight, Optional.of(jobs), rate, maxDepth);
  }

  /** A copy with this {@link #rate}. */
  public TenantLimits withRate(Rate rate) {
    return new TenantLimits(weight, maxInFlight, Optional.of(rate), maxDepth);
  }

  /** A copy with this {@link #maxDepth}. */
  public TenantLimits withMaxDepth(long jobs) {
    return new TenantLimits(weight, maxInFlight, rate, Optional.of(jobs));
  }

  /** These limits, and the others where these have none. */
  public TenantLimits orElse(TenantLimits others) {
    return new TenantLimits(
        weight.or(others::weight),
        maxInFlight.or(others::maxInFlight),
        rate.or(others::rate),
        maxDepth.or(others::maxDepth));
  }
}
