package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Schedules;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.PayloadEditor;
import dev.sluice.dashboard.internal.items.Payloads;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The form that adds a schedule, or shows and edits one. */
final class SchedulePage {
  /**
   * What the fields start with.
   *
   * @param payloadNote what to know about the payload, or empty
   */
  private record Form(
      String name,
      String cron,
      String zone,
      String every,
      boolean catchUp,
      boolean overlap,
      String payload,
      boolean payloadEditable,
      String payloadNote,
      int priority,
      String group,
      String tenant,
      String expiry,
      String headers) {
    static final Form EMPTY =
        new Form("", "", "UTC", "", true, true, "", true, "", 0, "", "", "", "");
  }

  private record Model(
      String name, String url, String backUrl, String api, @Nullable ScheduleRow row, Form form) {}

  private final Services services;

  SchedulePage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/queues/{name}/schedule", templates.page(this::view));
  }

  private Templates.View view(Request request) {
    QueueAdmin admin = services.admin(request);
    Schedules schedules = admin.schedules();
    Urls urls = request.urls();
    String name = request.query("name");
    ScheduleRow row = null;
    Form form = Form.EMPTY;
    if (!name.isEmpty()) {
      Schedules.Status status = Services.schedule(admin, name);
      row =
          ScheduleRow.of(
              new Services.QueueSchedule(admin.name(), status), urls, services.sampler().now(), "");
      form = form(admin.name(), status.schedule(), schedules.job(name));
    }
    String url = urls.queue(admin.name());
    return new Templates.View(
        "schedule",
        "schedules",
        (row == null ? "Add a schedule" : name) + " · " + admin.name(),
        "",
        false,
        new Model(
            admin.name(),
            url,
            request.query("from").equals("schedules")
                ? urls.base() + "/schedules"
                : url + "#schedules",
            urls.api(admin.name(), row == null ? "schedules/add" : "schedules/edit"),
            row,
            form));
  }

  private Form form(String queue, Schedule schedule, Message<byte[]> job) {
    PayloadEditor editor = new PayloadEditor(services.items(), queue, job.payload());
    byte[] shown = services.items().redact(queue, job.payload());
    PushOptions options = job.options();
    return new Form(
        schedule.name(),
        schedule.expression().orElse(""),
        Words.zone(schedule),
        schedule.interval().map(Durations::format).orElse(""),
        schedule.catchUp(),
        schedule.overlap(),
        ItemJson.textOf(shown, true).orElseGet(() -> Payloads.hexDump(shown)),
        editor.text().isPresent(),
        editor.note(),
        options.priority(),
        options.group().orElse(""),
        options.tenant().orElse(""),
        options.expiry().map(Durations::format).orElse(""),
        options.headers().entrySet().stream()
            .map(header -> header.getKey() + ": " + header.getValue())
            .collect(Collectors.joining("\n")));
  }
}
