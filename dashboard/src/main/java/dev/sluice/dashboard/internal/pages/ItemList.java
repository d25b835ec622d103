package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.items.Payloads;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One page of a queue's items, with what can be done to them.
 *
 * @param timeLabel what the time in each row means
 * @param still whether live updates leave the list alone, since it is a search or a later page
 * @param nextUrl the next page, or empty
 * @param moreUrl the next step of a search, or empty
 */
record ItemList(
    List<ItemList.Row> rows,
    boolean mixed,
    String timeLabel,
    boolean still,
    String firstUrl,
    String nextUrl,
    String moreUrl,
    String nothing,
    List<Action> checkedActions,
    List<Action> allActions) {

  record Row(
      String key,
      String id,
      String version,
      String url,
      String state,
      String stateWords,
      String preview,
      String bytes,
      List<String> tags,
      String error,
      String holder,
      Moment time,
      List<Action> actions) {}

  static ItemList of(Request request, Filter filter, ItemPage page, Instant now) {
    Urls urls = request.urls();
    String queue = request.name();
    String url = filter.addTo(urls.queue(queue));
    String cursor = page.nextCursor();
    boolean later = !request.query("cursor").isEmpty();
    return new ItemList(
        page.items().stream().map(item -> row(item, urls, queue, now)).toList(),
        filter.state() == null,
        timeLabel(filter.state()),
        later || filter.isNarrowed(),
        later ? url : "",
        cursor == null || filter.isNarrowed() ? "" : Urls.with(url, "cursor", cursor),
        cursor == null || !filter.isNarrowed()
            ? ""
            : Urls.with(filter.addTo(urls.queue(queue) + "/more"), "cursor", cursor),
        filter.isNarrowed()
            ? "No " + filter.noun() + "s" + filter.conditions() + "."
            : nothing(filter.state()),
        checkedActions(urls, queue, filter),
        allActions(urls, queue, filter, now));
  }

  private static Row row(Item item, Urls urls, String queue, Instant now) {
    String version = ItemJson.versionOf(item);
    return new Row(
        "i-" + version,
        item.id(),
        version,
        urls.item(queue, item),
        item.state().label(),
        Words.state(item.state()),
        item.payload().length > 0
            ? Payloads.preview(item)
            : item.isCut() ? "(open the item to see it)" : "(empty)",
        Words.bytes(item.size()),
        tags(item),
        item.failure() == null ? "" : Words.cut(item.failure().error(), 200),
        item.hold() == null ? "" : item.hold().consumer(),
        Moment.of(time(item), now),
        Action.on(item, urls, queue));
  }

  private static List<String> tags(Item item) {
    PushOptions options = item.options();
    return Stream.of(
            Optional.of(options.priority())
                .filter(priority -> priority != 0)
                .map(priority -> "priority " + priority),
            options.group().map(group -> "group " + group),
            options.blocks().map(blocks -> "blocks " + blocks),
            Optional.of(item.failures())
                .filter(count -> count > 0)
                .map(count -> Words.count(count, "failure")),
            Optional.of(item.lostLeases())
                .filter(count -> count > 0)
                .map(count -> Words.count(count, "lost lease")))
        .flatMap(Optional::stream)
        .toList();
  }

  private static @Nullable Instant time(Item item) {
    return switch (item.state()) {
      case READY -> item.enqueuedAt();
      case DELAYED -> item.options().dueAt().orElse(null);
      case IN_FLIGHT, STUCK -> item.hold() == null ? null : item.hold().since();
      case DEAD -> item.failure() == null ? null : item.failure().at();
    };
  }

  private static String timeLabel(@Nullable State state) {
    return state == null
        ? "When"
        : switch (state) {
          case READY -> "Pushed";
          case DELAYED -> "Due";
          case IN_FLIGHT, STUCK -> "Claimed";
          case DEAD -> "Died";
        };
  }

  private static String nothing(@Nullable State state) {
    return state == null ? "This queue is empty." : "Nothing is " + Words.state(state) + ".";
  }

  private static List<Action> checkedActions(Urls urls, String queue, Filter filter) {
    Map<String, Object> body = Map.of("state", filter.stateLabel(), "ids", List.of());
    Action delete =
        Action.of("Delete selected", urls.api(queue, "delete"), body)
            .asking("Delete {items}? This can't be undone.", filter.noun(), "")
            .dangerous();
    Action requeue =
        Action.of(
            filter.state() == State.DELAYED ? "Run selected now" : "Requeue selected",
            urls.api(queue, "requeue"),
            body);
    if (Action.mayBeRunning(filter.state())) {
      requeue =
          requeue.asking(
              "Requeue {items}? Those that a consumer is still working on will run twice.",
              filter.noun(),
              "");
    }
    return filter.state() == State.READY ? List.of(delete) : List.of(requeue, delete);
  }

  private static List<Action> allActions(Urls urls, String queue, Filter filter, Instant now) {
    String all = filter.isNarrowed() ? "all matches" : "all";
    Action delete = Action.delete("Delete " + all, urls, queue, filter, now);
    String label = filter.state() == State.DELAYED ? "Run " + all + " now" : "Requeue " + all;
    Action requeue = Action.requeue(label, urls, queue, filter, now);
    if (filter.state() == State.DELAYED) {
      requeue =
          requeue.asking(
              "Run {items}" + filter.conditions() + " now, ahead of time?",
              filter.noun(),
              delete.countUrl());
    }
    return filter.state() == State.READY ? List.of(delete) : List.of(requeue, delete);
  }
}
