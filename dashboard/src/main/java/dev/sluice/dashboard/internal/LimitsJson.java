package dev.sluice.dashboard.internal;

import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A queue's limits in the API and in their form. Null is no limit. */
public record LimitsJson(
    @Nullable Integer rate,
    @Nullable String ratePeriod,
    @Nullable Integer burst,
    @Nullable Long maxInFlight,
    @Nullable Long maxDepth,
    @Nullable Long maxDead,
    @Nullable String maxDeadAge) {

  /** The JSON for these limits. */
  public static LimitsJson of(Limits limits) {
    Optional<Rate> rate = limits.rate();
    return new LimitsJson(
        rate.map(Rate::count).orElse(null),
        rate.map(Rate::period).map(Durations::format).orElse(null),
        rate.map(Rate::burst).orElse(null),
        limits.maxInFlight().orElse(null),
        limits.maxDepth().orElse(null),
        limits.maxDead().orElse(null),
        limits.maxDeadAge().map(Durations::format).orElse(null));
  }
}
