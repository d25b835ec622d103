package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A button that posts to the API.
 *
 * @param body the JSON to send
 * @param question what to ask first, if anything; {@code {items}} stands for a count and the noun
 * @param countUrl where to get that count; if empty, the checked rows are counted
 */
record Action(
    String label,
    String url,
    String body,
    String question,
    String noun,
    String countUrl,
    boolean danger) {
  static Action of(String label, String url, Map<String, Object> body) {
    return new Action(label, url, Json.write(body), "", "", "", false);
  }

  /** Requeues all that a filter selects, except what has been claimed since {@code seenAt}. */
  static Action requeue(String label, Urls urls, String queue, Filter filter, Instant seenAt) {
    Action action = of(label, urls.api(queue, "requeue"), body(filter, seenAt));
    return mayBeRunning(filter.state())
        ? action.asking(
            "Requeue {items}"
                + filter.conditions()
                + "? Those that a consumer is still working on will run twice.",
            filter.noun(),
            filter.addTo(urls.api(queue, "count")))
        : action;
  }

  static Action delete(String label, Urls urls, String queue, Filter filter, Instant seenAt) {
    return of(label, urls.api(queue, "delete"), body(filter, seenAt))
        .asking(
            "Delete {items}" + filter.conditions() + "? This can't be undone.",
            filter.noun(),
            filter.addTo(urls.api(queue, "count")))
        .dangerous();
  }

  /** What can be done to one item, as it is now. */
  static List<Action> on(Item item, Urls urls, String queue) {
    Map<String, Object> body =
        Map.of(
            "state",
            item.state().label(),
            "ids",
            List.of(item.id()),
            "versions",
            List.of(ItemJson.versionOf(item)));
    Action delete =
        of("Delete", urls.api(queue, "delete"), body)
            .asking("Delete 1 " + item.state().label() + " item? This can't be undone.")
            .dangerous();
    Action requeue = of(requeueVerb(item.state()), urls.api(queue, "requeue"), body);
    return switch (item.state()) {
      case READY -> List.of(delete);
      case IN_FLIGHT ->
          List.of(
              requeue.asking(
                  "Requeue 1 item that a consumer is still working on? It will run twice."),
              delete);
      case DELAYED, STUCK, DEAD -> List.of(requeue, delete);
    };
  }

  static Action pauseOrResume(QueueStats stats, Urls urls) {
    return of(
        stats.paused() ? "Resume" : "Pause",
        urls.api(stats.name(), stats.paused() ? "resume" : "pause"),
        Map.of());
  }

  static String requeueVerb(@Nullable State state) {
    return state == State.DELAYED ? "Run now" : "Requeue";
  }

  static boolean mayBeRunning(@Nullable State state) {
    return state == null || state == State.IN_FLIGHT;
  }

  Action asking(String question) {
    return asking(question, "", "");
  }

  Action asking(String question, String noun, String countUrl) {
    return new Action(label, url, body, question, noun, countUrl, danger);
  }

  Action dangerous() {
    return new Action(label, url, body, question, noun, countUrl, true);
  }

  private static Map<String, Object> body(Filter filter, Instant seenAt) {
    Map<String, Object> body = filter.fields();
    body.put("claimedBefore", seenAt.toString());
    return body;
  }
}
