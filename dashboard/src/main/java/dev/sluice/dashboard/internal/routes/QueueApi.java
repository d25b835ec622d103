package dev.sluice.dashboard.internal.routes;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.sluice.api.admin.Obstacles;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Timings;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.LimitsJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.sampling.History;
import dev.sluice.dashboard.internal.sampling.Reading;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The API's routes that describe queues. */
final class QueueApi {
  // Each queue takes two scripts, so a longer list would be slow and would burden Redis.
  private static final int MOST_READ_AFRESH = 200;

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

  private record Sample(@JsonUnwrapped Summary summary, Instant at) {}

  private record Rates(double pushed, double acked, double failed) {}

  private record Times(
      long runs, History.@Nullable TimingPoint lastMinute, List<History.TimingPoint> history) {}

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
      Instant at,
      long retrying,
      long blocked,
      boolean blockedIncomplete,
      @Nullable Instant blockedUntil,
      LimitsJson limitsReached,
      @Nullable Instant heldUntil,
      long scheduleOverdueMillis,
      String stuckAfter,
      long demand) {}

  private final Services services;

  QueueApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    router.json("/api/queues", List.of("fresh"), this::list);
    router.json("/api/queues/{name}", this::describe);
    router.json(
        "/api/queues/{name}/demand", request -> Map.of("demand", services.admin(request).demand()));
    router.api(
        "/api/queues/{name}/history",
        List.of("range"),
        request -> chart(request, services.history()::read));
    router.api(
        "/api/queues/{name}/timings", List.of("range"), request -> chart(request, this::timings));
  }

  private Object list(Request request) {
    if (request.flag("fresh") || services.queues().names().size() <= MOST_READ_AFRESH) {
      return services.queues().stats().stream().map(Summary::of).toList();
    }
    return services.sampler().current().readings().stream()
        .map(Reading::stats)
        .sorted(Comparator.comparing(QueueStats::name))
        .map(stats -> new Sample(Summary.of(stats), stats.at()))
        .toList();
  }

  private Description describe(Request request) {
    QueueAdmin admin = services.admin(request);
    Reading reading = services.sampler().read(admin);
    QueueStats stats = reading.stats();
    Obstacles obstacles = stats.obstacles();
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
        stats.at(),
        obstacles.retrying(),
        obstacles.blocked(),
        obstacles.blockedIncomplete(),
        obstacles.blockedUntil(),
        LimitsJson.of(obstacles.limitsReached()),
        obstacles.heldUntil(),
        obstacles.scheduleOverdue(stats.at()).toMillis(),
        Durations.format(admin.stuckAfter()),
        admin.demand());
  }

  private Times timings(String queue, History.Range range) {
    Optional<Timings> recent = services.sampler().timings(queue);
    return new Times(
        recent.map(Timings::runs).orElse(0L),
        recent.map(times -> History.TimingPoint.of(services.sampler().now(), times)).orElse(null),
        services.history().readTimings(queue, range));
  }

  /** Browsers that draw the same chart share one answer. */
  private void chart(Request request, BiFunction<String, History.Range, Object> read) {
    History.Range range = History.Range.parse(request.query("range"));
    String json =
        services
            .polls()
            .get(request, () -> Json.write(read.apply(services.admin(request).name(), range)));
    request.http().contentType("application/json").result(json);
  }
}
