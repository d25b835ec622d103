package dev.sluice.dashboard.internal.routes;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.sampling.History;
import dev.sluice.dashboard.internal.sampling.Reading;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The API's routes that describe queues. */
final class QueueApi {
  private record Summary(
      String name,
      String style,
      long ready,
      long delayed,
      long inFlight,
      long stuck,
      long dead,
      int consumers,
      boolean paused) {
    static Summary of(QueueStats stats) {
      return new Summary(
          stats.name(),
          stats.style(),
          stats.ready(),
          stats.delayed(),
          stats.inFlight(),
          stats.stuck(),
          stats.dead(),
          stats.consumers(),
          stats.paused());
    }
  }

  private record Rates(double pushed, double acked, double failed) {}

  private record Verdict(String level, String text, String kind, String advice) {}

  private record Description(
      @JsonUnwrapped Summary summary,
      @Nullable Long oldestAgeMillis,
      @Nullable Rates rates,
      QueueStats.Totals totals,
      List<QueueStats.Holder> holders,
      List<QueueStats.Detail> details,
      List<String> features,
      List<Verdict> diagnosis,
      Instant at) {}

  private final Services services;

  QueueApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    // A script acts on what it reads, so it gets the counts as they are and not the last sample.
    router.json(
        "/api/queues", request -> services.queues().stats().stream().map(Summary::of).toList());
    router.json("/api/queues/{name}", this::describe);
    router.api("/api/queues/{name}/history", List.of("range"), this::history);
  }

  private Description describe(Request request) {
    QueueAdmin admin = services.admin(request);
    Reading reading = services.sampler().read(admin);
    QueueStats stats = reading.stats();
    return new Description(
        Summary.of(stats),
        stats.oldestAge() == null ? null : stats.oldestAge().toMillis(),
        reading
            .trend()
            .rates()
            .map(rates -> new Rates(rates.in(), rates.out(), rates.failed()))
            .orElse(null),
        stats.totals(),
        stats.holders(),
        stats.details(),
        admin.features().stream()
            .sorted()
            .map(feature -> feature.name().toLowerCase(Locale.ROOT))
            .toList(),
        reading.findings(admin.consumers()).stream()
            .map(
                finding ->
                    new Verdict(
                        finding.level().label(),
                        finding.text(),
                        finding.symptom().label(),
                        finding.advice()))
            .toList(),
        stats.at());
  }

  private void history(Request request) {
    History.Range range = History.Range.parse(request.query("range"));
    request
        .http()
        .contentType("application/json")
        .result(
            services
                .polls()
                .get(
                    request,
                    () ->
                        Json.write(
                            services.history().read(services.admin(request).name(), range))));
  }
}
