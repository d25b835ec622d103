package dev.sluice.cli.schedule;

import static java.util.stream.Collectors.joining;

import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.dashboard.internal.Durations;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** When a schedule runs, as the command prints it. */
final class Timings {
  private static final int RUNS_SHOWN = 3;

  // The weekday is what gives away an expression that was written for another scheduler.
  private static final DateTimeFormatter RUN =
      DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss", Locale.ENGLISH);

  private Timings() {}

  static String asDeclared(Schedule schedule) {
    return schedule
        .interval()
        .map(interval -> "every " + Durations.format(interval))
        .orElseGet(() -> schedule.expression().orElseThrow() + " in " + schedule.zone());
  }

  static String inWords(Schedule schedule) {
    return schedule.describe()
        + (schedule.interval().isPresent() ? "" : " (" + zone(schedule) + ")");
  }

  /** The coming runs in the schedule's own zone, or nothing while it is paused. */
  static String nextRuns(Schedules.Status status) {
    Schedule schedule = status.schedule();
    return status.paused()
        ? ""
        : status.nextRuns(Instant.now(), RUNS_SHOWN).stream()
            .map(run -> RUN.format(run.atZone(schedule.zone())))
            .collect(joining(", ", "", " (" + zone(schedule) + ")"));
  }

  private static String zone(Schedule schedule) {
    return schedule.zone().getId().equals("Z") ? "UTC" : schedule.zone().getId();
  }
}
