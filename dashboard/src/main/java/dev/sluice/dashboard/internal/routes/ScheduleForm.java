package dev.sluice.dashboard.internal.routes;

import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A schedule from a request. What the request leaves out stays as it was. */
final class ScheduleForm {
  private final Body body;

  private ScheduleForm(Body body) {
    this.body = body;
  }

  static ScheduleForm read(Request request) throws IOException {
    return new ScheduleForm(
        request
            .body(
                "name",
                "cron",
                "zone",
                "every",
                "catchUp",
                "overlap",
                "payload",
                "payloadBase64",
                "headers",
                "priority",
                "group",
                "tenant",
                "expiry")
            .withoutNulls());
  }

  String name() {
    return body.required("name");
  }

  Optional<byte[]> payload() {
    return body.payload();
  }

  Schedule schedule(@Nullable Schedule old) {
    return timing(old)
        .withCatchUp(body.has("catchUp") ? body.flag("catchUp") : old == null || old.catchUp())
        .withOverlap(body.has("overlap") ? body.flag("overlap") : old == null || old.overlap());
  }

  /** An empty group, tenant or expiry removes the old one. */
  PushOptions options(PushOptions old) {
    PushOptions options =
        PushOptions.defaults().withPriority(body.smallNumber("priority").orElse(old.priority()));
    options =
        body.text("group")
            .or(old::group)
            .filter(group -> !group.isEmpty())
            .map(options::withGroup)
            .orElse(options);
    options =
        body.text("tenant")
            .or(old::tenant)
            .filter(tenant -> !tenant.isEmpty())
            .map(options::withTenant)
            .orElse(options);
    if (!body.text("expiry").equals(Optional.of(""))) {
      options = body.duration("expiry").or(old::expiry).map(options::withExpiry).orElse(options);
    }
    for (Map.Entry<String, String> header :
        (body.has("headers") ? body.textsByName("headers") : old.headers()).entrySet()) {
      options = options.withHeader(header.getKey(), header.getValue());
    }
    return options;
  }

  private Schedule timing(@Nullable Schedule old) {
    if (body.has("cron") && body.has("every")) {
      throw HttpError.badRequest("Give a cron expression or an interval, not both");
    }
    Optional<Schedule> kept =
        Optional.ofNullable(old).filter(unused -> !body.has("cron") && !body.has("every"));
    Optional<String> cron = body.text("cron").or(() -> kept.flatMap(Schedule::expression));
    if (cron.isPresent()) {
      return Schedule.cron(
          name(),
          cron.get(),
          body.text("zone")
              .map(ScheduleForm::zone)
              .orElse(old == null ? ZoneOffset.UTC : old.zone()));
    }
    return Schedule.every(
        name(),
        body.duration("every")
            .or(() -> kept.flatMap(Schedule::interval))
            .orElseThrow(
                () ->
                    HttpError.badRequest(
                        "A schedule needs a cron expression (\"cron\") or an interval (\"every\")")));
  }

  private static ZoneId zone(String id) {
    try {
      return ZoneId.of(id);
    } catch (DateTimeException e) {
      throw HttpError.badRequest(
          "Unknown time zone \"" + id + "\": write it like UTC or Europe/Berlin");
    }
  }
}
