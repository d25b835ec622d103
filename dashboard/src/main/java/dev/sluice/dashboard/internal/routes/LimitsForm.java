package dev.sluice.dashboard.internal.routes;

import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** A queue's or a tenant's limits from a request. */
final class LimitsForm {
  private LimitsForm() {}

  static Limits read(Request request) throws IOException {
    Body body =
        request
            .body("rate", "ratePeriod", "burst", "maxInFlight", "maxDepth", "maxDead", "maxDeadAge")
            .withoutNulls();
    Limits limits = rate(body).map(Limits.none()::withRate).orElse(Limits.none());
    limits = body.number("maxInFlight").map(limits::withMaxInFlight).orElse(limits);
    limits = body.number("maxDepth").map(limits::withMaxDepth).orElse(limits);
    limits = body.number("maxDead").map(limits::withMaxDead).orElse(limits);
    return body.duration("maxDeadAge").map(limits::withMaxDeadAge).orElse(limits);
  }

  static TenantLimits ofTenant(Body body) {
    return new TenantLimits(
        body.smallNumber("weight"),
        body.number("maxInFlight"),
        rate(body),
        body.number("maxDepth"));
  }

  private static Optional<Rate> rate(Body body) {
    if (Stream.of("rate", "burst", "ratePeriod").noneMatch(body::has)) {
      return Optional.empty();
    }
    int count =
        body.smallNumber("rate")
            .orElseThrow(() -> HttpError.badRequest("A period or a burst needs a rate"));
    Rate rate = Rate.of(count, body.duration("ratePeriod").orElse(Duration.ofSeconds(1)));
    return Optional.of(body.smallNumber("burst").map(rate::withBurst).orElse(rate));
  }
}
