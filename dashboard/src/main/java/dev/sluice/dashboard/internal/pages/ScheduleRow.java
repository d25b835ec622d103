package dev.sluice.dashboard.internal.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.dashboard.internal.Digest;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.diagnosis.Diagnosis;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A schedule in a table. */
record ScheduleRow(
    String key,
    String name,
    String queue,
    String queueUrl,
    String timing,
    String rules,
    boolean paused,
    boolean overdue,
    Moment next,
    Moment last,
    List<Action> actions) {

  static ScheduleRow of(Services.QueueSchedule entry, Urls urls, Instant now) {
    Schedules.Status status = entry.status();
    Schedule schedule = status.schedule();
    String api = urls.api(entry.queue(), "schedules/");
    Map<String, Object> body = Map.of("name", schedule.name());
    List<String> rules = new ArrayList<>();
    schedule.expression().ifPresent(cron -> rules.add(schedule.zone().getId()));
    if (!schedule.catchUp()) {
      rules.add("no catch-up");
    }
    if (!schedule.overlap()) {
      rules.add("no overlap");
    }
    return new ScheduleRow(
        "s-" + Digest.of((entry.queue() + "\n" + schedule.name()).getBytes(UTF_8)),
        schedule.name(),
        entry.queue(),
        urls.queue(entry.queue()),
        schedule
            .expression()
            .orElseGet(() -> "every " + Durations.format(schedule.interval().orElseThrow())),
        String.join(", ", rules),
        status.paused(),
        status.nextRun() != null && status.nextRun().plus(Diagnosis.SCHEDULE_GRACE).isBefore(now),
        Moment.of(status.nextRun(), now),
        Moment.of(status.lastRun(), now),
        List.of(
            Action.of("Run now", api + "run", body),
            status.paused()
                ? Action.of("Resume", api + "resume", body)
                : Action.of("Pause", api + "pause", body),
            Action.of("Remove", api + "remove", body)
                .asking(
                    "Remove the schedule “" + schedule.name() + "”? Jobs that it has pushed stay.")
                .dangerous()));
  }
}
