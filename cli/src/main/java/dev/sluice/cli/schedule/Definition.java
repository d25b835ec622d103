package dev.sluice.cli.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.Durations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** All that is declared about a schedule: when it runs, and its job. */
record Definition(Schedule schedule, Message<byte[]> job) {
  private static final int SHOWN_PAYLOAD = 200;
  private static final String NONE = "none";

  static Optional<Schedules.Status> statusOf(Schedules schedules, String name) {
    return schedules.list().stream()
        .filter(status -> status.schedule().name().equals(name))
        .findFirst();
  }

  static Optional<Definition> read(Schedules schedules, String name) {
    return statusOf(schedules, name)
        .map(status -> new Definition(status.schedule(), schedules.job(name)));
  }

  void declareIn(Schedules schedules) {
    schedules.declare(schedule, job.payload(), job.options());
  }

  /** A line such as "zone: Europe/Berlin -> UTC" for each part that differs. */
  List<String> changesSince(Definition old) {
    List<String> changes = new ArrayList<>();
    Map<String, String> before = old.settings();
    Map<String, String> after = settings();
    Set<String> names = new LinkedHashSet<>(before.keySet());
    names.addAll(after.keySet());
    for (String name : names) {
      String was = before.getOrDefault(name, NONE);
      String is = after.getOrDefault(name, NONE);
      if (!was.equals(is)) {
        changes.add(name + ": " + was + " -> " + is);
      }
    }
    if (!Arrays.equals(old.job.payload(), job.payload())) {
      changes.add("payload: " + old.shownPayload() + " -> " + shownPayload());
    }
    return changes;
  }

  private Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>();
    schedule.interval().ifPresent(interval -> settings.put("every", Durations.format(interval)));
    schedule
        .expression()
        .ifPresent(
            cron -> {
              settings.put("cron", cron);
              settings.put("zone", schedule.zone().getId());
            });
    settings.put("catch-up", schedule.catchUp() ? "yes" : "no");
    settings.put("overlap", schedule.overlap() ? "yes" : "no");
    PushOptions options = job.options();
    settings.put("priority", Integer.toString(options.priority()));
    options.group().ifPresent(group -> settings.put("group", Text.quote(group)));
    options.tenant().ifPresent(tenant -> settings.put("tenant", Text.quote(tenant)));
    options.expiry().ifPresent(expiry -> settings.put("expiry", Durations.format(expiry)));
    options.headers().forEach((name, value) -> settings.put("header " + name, Text.quote(value)));
    return settings;
  }

  private String shownPayload() {
    return Text.quote(Text.cut(new String(job.payload(), UTF_8), SHOWN_PAYLOAD));
  }
}
