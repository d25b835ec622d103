package dev.sluice.dashboard.internal.items;

import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Urls;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Which of a queue's items a request means. An empty text narrows nothing.
 *
 * @param state null for every state
 * @param text what the id, payload or error holds
 * @param error the {@linkplain ErrorGroups#kind kind} of the last error
 * @param consumer who holds them
 */
public record Filter(@Nullable State state, String text, String error, String consumer) {
  /** The name that stands for every state. */
  public static final String ALL = "all";

  // Requeueing moves items towards the end of this list, so that none is met twice.
  private static final List<State> STORED =
      List.of(State.IN_FLIGHT, State.DEAD, State.DELAYED, State.READY);

  // Waiting items go first, so that deleting one in flight can't set another one going.
  private static final List<State> WAITING_FIRST =
      List.of(State.DELAYED, State.READY, State.IN_FLIGHT, State.DEAD);

  /** Every item in a state, or with null in all. */
  public static Filter of(@Nullable State state) {
    return new Filter(state, "", "", "");
  }

  /** The filter in a request's query. */
  public static Filter of(Request request) {
    return new Filter(
        parseState(request.query("state")),
        request.query("q"),
        request.query("error"),
        request.query("heldBy"));
  }

  /** An action must name its state, and an empty filter must not quietly mean every item. */
  public static Filter of(Body body) {
    for (String field : List.of("state", "q", "error", "heldBy")) {
      if (body.text(field).filter(String::isEmpty).isPresent()) {
        throw HttpError.badRequest("\"" + field + "\" can't be empty");
      }
    }
    return new Filter(
        parseState(body.required("state")),
        body.text("q").orElse(""),
        body.text("error").orElse(""),
        body.text("heldBy").orElse(""));
  }

  /** The same filter in another state. */
  public Filter in(@Nullable State other) {
    return new Filter(other, text, error, consumer);
  }

  /** Its states, in the order to list or requeue them. */
  public List<State> states() {
    return state == null ? STORED : List.of(state);
  }

  /** Its states, in the order to delete them. */
  public List<State> statesToDelete() {
    return state == null ? WAITING_FIRST : List.of(state);
  }

  /** The name of its state in an address. */
  public String stateLabel() {
    return state == null ? ALL : state.label();
  }

  /** Whether it means less than a whole state. */
  public boolean isNarrowed() {
    return !(text + error + consumer).isEmpty();
  }

  /** Adds the filter to an address as its query. */
  public String addTo(String url) {
    return Urls.with(url, "state", stateLabel(), "q", text, "error", error, "heldBy", consumer);
  }

  /** The filter as an action's body. */
  public Map<String, Object> fields() {
    Map<String, Object> fields =
        new TreeMap<>(Map.of("state", stateLabel(), "q", text, "error", error, "heldBy", consumer));
    fields.values().removeIf(""::equals);
    return fields;
  }

  /** What narrows it, in words that can follow "items". */
  public String conditions() {
    return (text.isEmpty() ? "" : " matching “" + Words.cut(text, 80) + "”")
        + (error.isEmpty() ? "" : " with the error “" + error + "”")
        + (consumer.isEmpty() ? "" : " held by " + consumer);
  }

  /** Such as "dead item". */
  public String noun() {
    return state == null ? "item" : state.label() + " item";
  }

  private static @Nullable State parseState(String text) {
    return text.isEmpty() || text.equalsIgnoreCase(ALL) ? null : State.parse(text);
  }
}
