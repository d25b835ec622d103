package dev.sluice.dashboard;

import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import dev.sluice.dashboard.internal.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A queue's limits from a request, and in words. */
final class LimitsForm {
  private LimitsForm() {}

  static Limits read(Request request) throws IOException {
    Body body =
        request
            .body("rate", "ratePeriod", "burst", "maxInFlight", "maxDepth", "maxDead", "maxDeadAge")
            .withoutNulls();
    Limits limits = Limits.none();
    if (Stream.of(body.smallNumber("rate"), body.smallNumber("burst"), body.text("ratePeriod"))
        .anyMatch(Optional::isPresent)) {
      int count =
          body.smallNumber("rate")
              .orElseThrow(() -> HttpError.badRequest("A period or a burst needs a rate"));
      Rate rate = Rate.of(count, body.duration("ratePeriod").orElse(Duration.ofSeconds(1)));
      limits = limits.withRate(body.smallNumber("burst").map(rate::withBurst).orElse(rate));
    }
    limits = body.number("maxInFlight").map(limits::withMaxInFlight).orElse(limits);
    limits = body.number("maxDepth").map(limits::withMaxDepth).orElse(limits);
    limits = body.number("maxDead").map(limits::withMaxDead).orElse(limits);
    return body.duration("maxDeadAge").map(limits::withMaxDeadAge).orElse(limits);
  }

  static List<String> words(Limits limits) {
    return Stream.of(
            limits
                .rate()
                .map(
                    rate ->
                        "%s per %s, burst %s"
                            .formatted(
                                Words.number(rate.count()),
                                Durations.format(rate.period()),
                                Words.number(rate.burst()))),
            limits.maxInFlight().map(most -> "at most " + Words.number(most) + " in flight"),
            limits.maxDepth().map(most -> "at most " + Words.number(most) + " waiting"),
            limits.maxDead().map(most -> "at most " + Words.number(most) + " dead"),
            limits.maxDeadAge().map(age -> "dead kept for " + Durations.format(age)))
        .flatMap(Optional::stream)
        .toList();
  }
}
