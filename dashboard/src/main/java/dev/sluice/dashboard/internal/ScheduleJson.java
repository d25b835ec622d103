package dev.sluice.dashboard.internal;

import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A schedule in the API. */
public record ScheduleJson(
    String queue,
    String name,
    @Nullable String cron,
    @Nullable String zone,
    @Nullable String every,
    boolean catchUp,
    boolean overlap,
    boolean paused,
    @Nullable Instant nextRun,
    @Nullable Instant lastRun,
    String description,
    List<Instant> nextRuns) {
  /** The JSON for one of a queue's schedules. */
  public static ScheduleJson of(String queue, Schedules.Status status) {
    Schedule schedule = status.schedule();
    return new ScheduleJson(
        queue,
        schedule.name(),
        schedule.expression().orElse(null),
        schedule.expression().isPresent() ? schedule.zone().getId() : null,
        schedule.interval().map(Durations::format).orElse(null),
        schedule.catchUp(),
        schedule.overlap(),
        status.paused(),
        status.nextRun(),
        status.lastRun(),
        schedule.describe(),
        status.nextRuns(Instant.now(), 3));
  }
}
