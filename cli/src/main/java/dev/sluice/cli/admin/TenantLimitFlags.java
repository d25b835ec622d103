package dev.sluice.cli.admin;

import static dev.sluice.cli.admin.LimitValues.choose;
import static dev.sluice.cli.admin.LimitValues.orNone;

import dev.sluice.api.Rate;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.cli.flags.Values;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code sluice limits} that bind each tenant, or one of them. */
final class TenantLimitFlags {
  @Option(
      names = "--tenant-rate",
      paramLabel = "N/TIME",
      description = "How fast a tenant's jobs may start.")
  @Nullable String rate;

  @Option(
      names = "--tenant-burst",
      paramLabel = "N",
      description = "The same as --burst, for --tenant-rate.")
  @Nullable Integer burst;

  @Option(
      names = "--tenant-max-in-flight",
      paramLabel = "N",
      description = "How many of a tenant's jobs may be in flight.")
  @Nullable String maxInFlight;

  @Option(
      names = "--tenant-max-depth",
      paramLabel = "N",
      description = "How many of a tenant's jobs may wait before its pushes are refused.")
  @Nullable String maxDepth;

  @Option(
      names = "--tenant-weight",
      paramLabel = "N",
      description = "How many jobs a tenant gets in each round, up to 1000. Default: 1.")
  @Nullable String weight;

  boolean isSet() {
    return Stream.of(rate, burst, maxInFlight, maxDepth, weight).anyMatch(Objects::nonNull);
  }

  TenantLimits change(TenantLimits old) {
    return new TenantLimits(
        choose(weight, TenantLimitFlags::readWeight, old.weight()),
        choose(maxInFlight, Values::number, old.maxInFlight()),
        LimitValues.chooseRate("--tenant-", rate, burst, old.rate()),
        choose(maxDepth, Values::number, old.maxDepth()));
  }

  /** The limits under the names of their flags. */
  static Map<String, Object> values(TenantLimits limits) {
    Map<String, Object> values = new LinkedHashMap<>();
    values.put("tenantRate", orNone(limits.rate().map(LimitValues::format)));
    values.put("tenantBurst", orNone(limits.rate().map(Rate::burst)));
    values.put("tenantMaxInFlight", orNone(limits.maxInFlight()));
    values.put("tenantMaxDepth", orNone(limits.maxDepth()));
    values.put("tenantWeight", orNone(limits.weight()));
    return values;
  }

  private static int readWeight(String text) {
    long weight = Values.number(text);
    if (weight != (int) weight) {
      throw new IllegalArgumentException("--tenant-weight " + text + " is out of range");
    }
    return (int) weight;
  }
}
