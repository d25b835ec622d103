package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.Feature;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.diagnosis.Trend;
import dev.sluice.dashboard.internal.items.ErrorGroups;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.sampling.Reading;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One queue: its diagnosis, charts, items, consumers and schedules. */
final class QueuePage {
  private static final int MAX_GROUPS = 8;

  private record Tab(String label, String count, String tone, String url, boolean current) {}

  private record Figure(String label, String text, long value, long limit) {}

  private record Model(
      String name,
      String url,
      String api,
      String style,
      boolean paused,
      Action toggle,
      List<String> features,
      List<String> limits,
      List<Banner> findings,
      List<Figure> figures,
      List<Tab> tabs,
      String q,
      String conditions,
      String clearUrl,
      String errorsUrl,
      @Nullable ItemList list,
      List<ConsumerRow> consumers,
      String moreConsumers,
      List<ScheduleRow> schedules) {}

  private record More(ItemList list) {}

  private record Group(String error, String count, String url, List<Action> actions) {}

  private record Errors(List<Group> groups, String note) {}

  private final Services services;

  QueuePage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/queues/{name}", templates.page(this::view));
    router.get(
        "/queues/{name}/more",
        templates.page(
            request ->
                part(
                    "item-rows",
                    new More(
                        list(
                            request,
                            services.admin(request),
                            Filter.of(request),
                            services.sampler().now())))));
    router.get(
        "/queues/{name}/errors", templates.page(request -> part("error-groups", errors(request))));
  }

  private Templates.View view(Request request) {
    QueueAdmin admin = services.admin(request);
    Reading reading = services.sampler().read(admin);
    QueueStats stats = reading.stats();
    List<ConsumerStatus> consumers = admin.consumers();
    Filter asked = Filter.of(request);
    Filter filter =
        request.query("state").isEmpty() && !asked.isNarrowed()
            ? asked.in(mostUrgent(stats))
            : asked;
    Urls urls = request.urls();
    String url = urls.queue(admin.name());
    boolean skipList =
        request.isPoll() && (filter.isNarrowed() || !request.query("cursor").isEmpty());
    List<ConsumerRow> rows = ConsumerRow.of(consumers, List.of(stats), urls, stats.at());
    return new Templates.View(
        "queue",
        "queues",
        admin.name(),
        Urls.with(filter.addTo(url), "cursor", request.query("cursor")),
        true,
        new Model(
            admin.name(),
            url,
            urls.api(admin.name(), ""),
            admin.style(),
            stats.paused(),
            Action.pauseOrResume(stats, urls),
            admin.features().stream().map(Feature::name).toList(),
            admin.features().contains(Feature.LIMITS) ? Words.limits(admin.limits()) : List.of(),
            Banner.onQueue(reading, consumers, urls),
            figures(reading),
            tabs(stats, filter, url),
            filter.text(),
            filter.conditions(),
            Filter.of(filter.state()).addTo(url),
            filter.state() == State.DEAD && !filter.isNarrowed() && stats.dead() > 0
                ? Urls.with(url + "/errors", "dead", Long.toString(stats.dead()))
                : "",
            skipList ? null : list(request, admin, filter, stats.at()),
            rows.stream().limit(Pager.SIZE).toList(),
            rows.size() > Pager.SIZE ? Words.number(rows.size() - Pager.SIZE) + " more" : "",
            Services.schedulesOf(admin).stream()
                .limit(Pager.SIZE)
                .map(schedule -> ScheduleRow.of(schedule, urls, stats.at()))
                .toList()));
  }

  private ItemList list(Request request, QueueAdmin admin, Filter filter, Instant now) {
    return ItemList.of(
        request,
        filter,
        services.items().page(admin, filter, request.query("cursor"), Pager.SIZE),
        now);
  }

  private Errors errors(Request request) {
    ErrorGroups found = ErrorGroups.of(services.admin(request));
    Urls urls = request.urls();
    Instant now = services.sampler().now();
    List<Group> groups =
        found.groups().stream()
            .limit(MAX_GROUPS)
            .map(
                group -> {
                  Filter filter = new Filter(State.DEAD, "", group.error(), "");
                  return new Group(
                      group.error(),
                      Words.number(group.count()) + (found.complete() ? "" : "+"),
                      filter.addTo(urls.queue(request.name())),
                      List.of(
                          Action.requeue("Requeue", urls, request.name(), filter, now),
                          Action.delete("Delete", urls, request.name(), filter, now)));
                })
            .toList();
    int rarer = found.groups().size() - groups.size();
    return new Errors(
        groups,
        ((found.complete()
                    ? ""
                    : "Counted among the first " + Words.number(found.examined()) + ". ")
                + (rarer == 0 ? "" : "Not shown: " + Words.count(rarer, "rarer error") + "."))
            .strip());
  }

  private static Templates.View part(String template, Object model) {
    return new Templates.View(template, "queues", "Queues", "", false, model);
  }

  private static State mostUrgent(QueueStats stats) {
    return Stream.of(State.STUCK, State.DEAD, State.READY, State.DELAYED, State.IN_FLIGHT)
        .filter(state -> stats.count(state) > 0)
        .findFirst()
        .orElse(State.READY);
  }

  private static List<Tab> tabs(QueueStats stats, Filter filter, String url) {
    Filter search = new Filter(null, filter.text(), "", "");
    List<Tab> tabs = new ArrayList<>();
    for (State state : State.values()) {
      long count = stats.count(state);
      tabs.add(
          new Tab(
              Words.capital(Words.state(state)),
              Words.number(count),
              count == 0 ? "zero" : state.label(),
              search.in(state).addTo(url),
              state == filter.state()));
    }
    tabs.add(
        new Tab(
            "All",
            Words.number(stats.total() + stats.dead()),
            "all",
            search.addTo(url),
            filter.state() == null));
    return tabs;
  }

  private static List<Figure> figures(Reading reading) {
    QueueStats stats = reading.stats();
    Optional<Trend.Rates> rates = reading.trend().rates();
    List<Figure> figures =
        new ArrayList<>(
            List.of(
                figure("In/s", rates.map(Trend.Rates::in).map(Words::rate)),
                figure("Out/s", rates.map(Trend.Rates::out).map(Words::rate)),
                figure("Oldest", Optional.ofNullable(stats.oldestAge()).map(Words::shortSpan)),
                figure("Consumers", Optional.of(Words.number(stats.consumers()))),
                figure("Acknowledged", Optional.of(Words.number(stats.totals().acked()))),
                figure("Failed runs", Optional.of(Words.number(stats.totals().failed())))));
    if (stats.totals().dropped() > 0) {
      figures.add(figure("Dropped", Optional.of(Words.number(stats.totals().dropped()))));
    }
    for (QueueStats.Detail detail : stats.details()) {
      figures.add(
          new Figure(
              Words.capital(detail.label()),
              Words.number(detail.value())
                  + (detail.limit() > 0 ? " / " + Words.number(detail.limit()) : ""),
              detail.value(),
              detail.limit()));
    }
    return figures;
  }

  private static Figure figure(String label, Optional<String> text) {
    return new Figure(label, text.orElse("–"), 0, 0);
  }
}
