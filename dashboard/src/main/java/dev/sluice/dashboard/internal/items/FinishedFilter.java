package dev.sluice.dashboard.internal.items;

import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Urls;
import java.util.Map;
import java.util.TreeMap;

/**
 * Which of a queue's finished jobs a request means.
 *
 * @param text what the id, payload, result, error, log, group or a header holds; empty for any
 */
public record FinishedFilter(String text, TenantChoice tenant) {
  /** The name of the finished jobs' tab in an address. */
  public static final String STATE = "finished";

  /** Every finished job. */
  public static final FinishedFilter ALL = new FinishedFilter("", TenantChoice.ANY);

  /** The filter in a request's query. A page's search field is named q. */
  public static FinishedFilter of(Request request) {
    return new FinishedFilter(
        request.query("search") + request.query("q"), TenantChoice.of(request));
  }

  /** The filter in an action's body. */
  public static FinishedFilter of(Body body) {
    if (body.text("search").filter(String::isEmpty).isPresent()) {
      throw HttpError.badRequest("\"search\" can't be empty");
    }
    return new FinishedFilter(body.text("search").orElse(""), TenantChoice.of(body));
  }

  /** Whether it leaves any job out. */
  public boolean isNarrowed() {
    return !equals(ALL);
  }

  /** Adds the filter to an address of the API. */
  public String addTo(String url) {
    return tenant.addTo(Urls.with(url, "search", text));
  }

  /** Adds the tab and the filter to the address of a page. */
  public String addToPage(String url) {
    return addTo(Urls.with(url, "state", STATE));
  }

  /** The filter as an action's body. */
  public Map<String, Object> fields() {
    Map<String, Object> fields = new TreeMap<>(tenant.fields());
    if (!text.isEmpty()) {
      fields.put("search", text);
    }
    return fields;
  }

  /** What narrows it, in words that can follow "jobs". */
  public String conditions() {
    return (text.isEmpty() ? "" : " matching “" + Words.cut(text, 80) + "”") + tenant.condition();
  }
}
