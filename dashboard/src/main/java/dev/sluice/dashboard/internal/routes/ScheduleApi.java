package dev.sluice.dashboard.internal.routes;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Schedules;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.ScheduleJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.PayloadEditor;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The API's routes for schedules. */
final class ScheduleApi {
  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Details(
      @JsonUnwrapped ScheduleJson schedule,
      @Nullable String payload,
      @Nullable String payloadBase64,
      Map<String, String> headers,
      int priority,
      @Nullable String group,
      @Nullable String tenant,
      @Nullable String expiry) {}

  private final Services services;

  ScheduleApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    String path = "/api/queues/{name}/schedules";
    router.json("/api/schedules", request -> json(services.schedules().fresh()));
    router.json(path, request -> json(Services.schedulesOf(services.admin(request))));
    router.json("/api/queues/{name}/schedule", List.of("name"), this::details);
    router.post(path + "/add", this::add);
    router.post(path + "/edit", this::edit);
    router.post(
        path + "/run", request -> change(request, "run", "Pushed a job of", Schedules::runNow));
    router.post(path + "/pause", request -> change(request, "pause", "Paused", Schedules::pause));
    router.post(
        path + "/resume", request -> change(request, "resume", "Resumed", Schedules::resume));
    router.post(
        path + "/remove", request -> change(request, "remove", "Removed", Schedules::remove));
  }

  private List<ScheduleJson> json(List<Services.QueueSchedule> schedules) {
    return schedules.stream().map(entry -> ScheduleJson.of(entry.queue(), entry.status())).toList();
  }

  private Details details(Request request) {
    QueueAdmin admin = services.admin(request);
    String name = request.required("name");
    Schedules.Status status = Services.schedule(admin, name);
    Message<byte[]> job = admin.schedules().job(name);
    byte[] shown = services.items().redact(admin.name(), job.payload());
    String text = ItemJson.textOf(shown, true).orElse(null);
    PushOptions options = job.options();
    return new Details(
        ScheduleJson.of(admin.name(), status),
        text,
        text == null ? Base64.getEncoder().encodeToString(shown) : null,
        options.headers(),
        options.priority(),
        options.group().orElse(null),
        options.tenant().orElse(null),
        options.expiry().map(Durations::format).orElse(null));
  }

  private void add(Request request) throws IOException {
    Schedules schedules = services.admin(request).schedules();
    ScheduleForm form = ScheduleForm.read(request);
    Schedule schedule = form.schedule(null);
    if (schedules.list().stream()
        .anyMatch(status -> status.schedule().name().equals(form.name()))) {
      throw new HttpError(
          409,
          "There is already a schedule “" + form.name() + "”. Edit it, or choose another name");
    }
    schedules.declare(
        schedule, form.payload().orElse(new byte[0]), form.options(PushOptions.defaults()));
    services.done(
        request,
        "schedule add",
        0,
        "Added the schedule " + form.name() + ": " + Words.timing(schedule));
  }

  private void edit(Request request) throws IOException {
    QueueAdmin admin = services.admin(request);
    ScheduleForm form = ScheduleForm.read(request);
    Schedule old = Services.schedule(admin, form.name()).schedule();
    Message<byte[]> job = admin.schedules().job(form.name());
    Schedule schedule = form.schedule(old);
    byte[] payload =
        form.payload()
            .map(new PayloadEditor(services.items(), admin.name(), job.payload())::apply)
            .orElse(job.payload());
    PushOptions options = form.options(job.options());
    admin.schedules().declare(schedule, payload, options);
    String changes =
        Stream.of(
                schedule.equals(old) ? "" : "timing (now: " + Words.timing(schedule) + ")",
                Arrays.equals(payload, job.payload()) ? "" : "payload",
                options.equals(job.options()) ? "" : "options")
            .filter(change -> !change.isEmpty())
            .collect(Collectors.joining(", "));
    services.done(
        request,
        "schedule edit",
        0,
        changes.isEmpty()
            ? "Left the schedule " + form.name() + " as it was"
            : "Changed the schedule " + form.name() + ": " + changes);
  }

  private void change(
      Request request, String action, String verb, BiConsumer<Schedules, String> change)
      throws IOException {
    String name = request.body("name").required("name");
    change.accept(services.admin(request).schedules(), name);
    services.done(
        request,
        "schedule " + action,
        action.equals("run") ? 1 : 0,
        verb + " the schedule " + name);
  }
}
