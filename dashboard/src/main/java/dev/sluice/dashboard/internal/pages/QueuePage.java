package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.Feature;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.sampling.Reading;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One queue: its diagnosis, blocked groups, items, schedules, consumers and charts. */
final class QueuePage {
  private record Tab(String label, String count, String tone, String url, boolean current) {}

  private record Blocked(
      String key, String group, String waiting, String url, ItemList.Row current) {}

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
      String primary,
      List<Figure> figures,
      List<Tab> tabs,
      String state,
      String q,
      String conditions,
      String clearUrl,
      @Nullable ErrorList errors,
      @Nullable ItemList list,
      List<Blocked> blocked,
      String blockedNote,
      List<ConsumerRow> consumers,
      String moreConsumers,
      List<ScheduleRow> schedules) {}

  private record More(ItemList list) {}

  private record Errors(ErrorList errors) {}

  private final Services services;

  QueuePage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/queues/{name}", templates.page(this::view));
    router.get("/queues/{name}/more", templates.page(this::moreRows));
    router.get("/queues/{name}/errors", templates.page(this::errorsAlone));
  }

  private Templates.View view(Request request) {
    QueueAdmin admin = services.admin(request);
    Reading reading = services.sampler().read(admin);
    QueueStats stats = reading.stats();
    List<ConsumerStatus> consumers = admin.consumers();
    Filter asked = filter(request);
    Filter filter =
        request.query("state").isEmpty() && !asked.isNarrowed() ? mostUrgent(stats) : asked;
    ListPlace place = ListPlace.of(request, filter);
    Urls urls = request.urls();
    String url = urls.queue(admin.name());
    boolean skipList = request.isPoll() && (filter.isNarrowed() || !place.isFirst());
    boolean grouped =
        !filter.isNarrowed()
            && (filter.retrying() || filter.state() == State.DEAD)
            && count(stats, filter) > 0;
    List<Blocked> blocked =
        stats.obstacles().blocked() == 0 ? List.of() : blocked(admin, place, urls, stats.at());
    List<Banner> banners = Banner.onQueue(reading, consumers, urls);
    List<ConsumerRow> rows = ConsumerRow.of(consumers, List.of(stats), urls, stats.at());
    return new Templates.View(
        "queue",
        "queues",
        admin.name(),
        place.url(),
        true,
        new Model(
            admin.name(),
            url,
            urls.api(admin.name(), ""),
            admin.style(),
            stats.paused(),
            Action.pauseOrResume(stats, urls),
            admin.features().stream().map(Feature::name).toList(),
            admin.limitsDead() ? Words.limits(admin.limits()) : List.of(),
            banners,
            Banner.primary(banners),
            Figure.of(reading, services.sampler().timings(admin.name())),
            tabs(admin, stats, filter, url),
            filter.stateLabel(),
            filter.text(),
            filter.isNarrowed() ? Words.capital(filter.noun()) + "s" + filter.conditions() : "",
            filter.cleared().addTo(url),
            grouped ? errors(admin, stats, filter, urls) : null,
            skipList
                ? null
                : ItemList.of(
                    request, filter, items(admin, stats, filter, place), stats.at(), false),
            blocked.stream().limit(Pager.SIZE).toList(),
            blockedNote(blocked, stats),
            rows.stream().limit(Pager.SIZE).toList(),
            rows.size() > Pager.SIZE ? Words.number(rows.size() - Pager.SIZE) + " more" : "",
            Services.schedulesOf(admin).stream()
                .map(schedule -> ScheduleRow.of(schedule, urls, stats.at(), "queue"))
                .sorted(ScheduleRow.OVERDUE_FIRST)
                .limit(Pager.SIZE)
                .toList()));
  }

  private Templates.View moreRows(Request request) {
    Filter filter = filter(request);
    ItemPage page =
        services
            .items()
            .page(services.admin(request), filter, request.query("cursor"), Pager.SIZE, true);
    return part(
        "item-rows", new More(ItemList.of(request, filter, page, services.sampler().now(), true)));
  }

  private Templates.View errorsAlone(Request request) {
    QueueAdmin admin = services.admin(request);
    return part(
        "error-groups",
        new Errors(errors(admin, admin.stats(), Filter.of(State.DEAD), request.urls())));
  }

  private ItemPage items(QueueAdmin admin, QueueStats stats, Filter filter, ListPlace place) {
    // Otherwise every delayed item would be read, only to find that none has failed.
    return filter.retrying() && stats.obstacles().retrying() == 0
        ? new ItemPage(List.of(), null)
        : services.items().page(admin, filter, place.cursor(), Pager.SIZE, true);
  }

  private ErrorList errors(QueueAdmin admin, QueueStats stats, Filter filter, Urls urls) {
    return ErrorList.of(
        services.errors().groups(admin, stats, filter.retrying()), filter, stats, urls);
  }

  private static List<Blocked> blocked(QueueAdmin admin, ListPlace place, Urls urls, Instant now) {
    return admin.blockedGroups().stream()
        .map(
            group ->
                new Blocked(
                    "g-" + ItemJson.versionOf(group.current()),
                    group.group(),
                    Words.number(group.waiting()),
                    Filter.of(State.READY).inGroup(group.group()).addTo(urls.queue(admin.name())),
                    ItemList.row(group.current(), urls, admin.name(), place.query(), now)))
        .toList();
  }

  private static String blockedNote(List<Blocked> blocked, QueueStats stats) {
    if (stats.obstacles().blockedIncomplete()) {
      return "This list is incomplete: there are too many groups to check them all.";
    }
    return blocked.size() > Pager.SIZE ? "Only the " + Pager.SIZE + " largest are listed." : "";
  }

  private static Filter filter(Request request) {
    Filter filter = Filter.of(request);
    return filter.searching(filter.text());
  }

  private static Templates.View part(String template, Object model) {
    return new Templates.View(template, "queues", "Queues", "", false, model);
  }

  private static Filter mostUrgent(QueueStats stats) {
    return Stream.of(
            Filter.of(State.STUCK),
            Filter.of(State.DEAD),
            Filter.of(State.READY),
            Filter.RETRYING,
            Filter.of(State.DELAYED),
            Filter.of(State.IN_FLIGHT))
        .filter(filter -> count(stats, filter) > 0)
        .findFirst()
        .orElse(Filter.of(State.READY));
  }

  private static List<Tab> tabs(QueueAdmin admin, QueueStats stats, Filter current, String url) {
    List<Filter> filters = new ArrayList<>();
    for (State state : State.values()) {
      filters.add(Filter.of(state));
      if (state == State.DELAYED && admin.features().contains(Feature.DELAY)) {
        filters.add(Filter.RETRYING);
      }
    }
    filters.add(Filter.of((State) null));
    return filters.stream()
        .map(
            filter ->
                new Tab(
                    Words.capital(filter.stateLabel().replace('-', ' ')),
                    Words.number(count(stats, filter)),
                    count(stats, filter) == 0 ? "zero" : filter.stateLabel(),
                    filter.searching(current.text()).addTo(url),
                    filter.equals(current.cleared())))
        .toList();
  }

  private static long count(QueueStats stats, Filter filter) {
    return filter.retrying()
        ? stats.obstacles().retrying()
        : filter.states().stream().mapToLong(stats::count).sum();
  }
}
