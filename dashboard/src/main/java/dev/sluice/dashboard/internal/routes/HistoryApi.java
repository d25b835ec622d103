package dev.sluice.dashboard.internal.routes;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.sluice.api.status.History;
import dev.sluice.api.status.HistoryStats;
import dev.sluice.api.status.Jobs;
import dev.sluice.dashboard.internal.HistoryJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.io.IOException;
import java.util.List;

/** The API's routes for which finished jobs a queue keeps. */
final class HistoryApi {
  private record Settings(@JsonUnwrapped HistoryJson history, long jobs, long bytes) {}

  private final Services services;

  HistoryApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    String path = "/api/queues/{name}/finished/settings";
    router.json(path, this::read);
    router.post(path, this::change);
    router.json(
        path + "/effect",
        List.of("maxAge", "maxJobs", "maxBytes", "cursor"),
        request -> HistoryEffect.of(request, services.admin(request)));
  }

  private Settings read(Request request) {
    Jobs jobs = services.admin(request).jobs();
    HistoryStats stats = jobs.historyStats();
    return new Settings(HistoryJson.of(jobs.history()), stats.jobs(), stats.bytes());
  }

  private void change(Request request) throws IOException {
    Body body = request.body("on", "maxAge", "maxJobs", "maxBytes");
    Jobs jobs = services.admin(request).jobs();
    History old = jobs.history();
    History history =
        new History(
            body.has("on") ? body.flag("on") : old.isOn(),
            body.duration("maxAge").orElse(old.maxAge()),
            body.number("maxJobs").orElse(old.maxJobs()),
            body.number("maxBytes").orElse(old.maxBytes()));
    long before = jobs.historyStats().jobs();
    jobs.setHistory(history);
    long dropped = Math.max(0, before - jobs.historyStats().jobs());
    services.done(
        request,
        "history",
        dropped,
        "History is %s%s, %s"
                .formatted(
                    history.isOn() ? "on" : "off",
                    Words.inQueue(request.name()),
                    Words.bounds(history))
            + (dropped > 0 ? ". Dropped " + Words.count(dropped, "finished job") : ""));
  }
}
