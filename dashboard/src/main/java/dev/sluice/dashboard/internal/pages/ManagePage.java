package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.Feature;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.LimitsJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What is rarely done to a queue: limits, export, import, purge and removal. */
final class ManagePage {
  private record Model(
      String name,
      String url,
      String api,
      @Nullable LimitsJson limits,
      boolean allLimits,
      String stuckAfter,
      boolean redacted,
      Action purge,
      Action remove) {}

  private final Services services;

  ManagePage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/queues/{name}/manage", templates.page(this::view));
  }

  private Templates.View view(Request request) {
    QueueAdmin admin = services.admin(request);
    String name = admin.name();
    String api = request.urls().api(name, "");
    return new Templates.View(
        "manage",
        "queues",
        "Manage " + name,
        "",
        false,
        new Model(
            name,
            request.urls().queue(name),
            api,
            admin.limitsDead() ? LimitsJson.of(admin.limits()) : null,
            admin.features().contains(Feature.LIMITS),
            Durations.format(admin.stuckAfter()),
            services.items().redacts(),
            Action.of("Purge", api + "purge", Map.of())
                .asking(
                    "Delete {items}" + Words.inQueue(name) + "? This can't be undone.",
                    "item",
                    api + "count")
                .dangerous(),
            Action.of("Remove queue", api + "remove", Map.of())
                .asking(
                    "Remove “"
                        + name
                        + "” with its {items}, its settings and its schedules? This can't be undone.",
                    "item",
                    api + "count")
                .dangerous()));
  }
}
