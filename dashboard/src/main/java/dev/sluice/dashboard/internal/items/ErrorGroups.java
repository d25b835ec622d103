package dev.sluice.dashboard.internal.items;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.Words;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A queue's dead items by their kind of error, the most common first.
 *
 * @param examined how many dead items were looked at
 * @param complete whether those are all
 */
public record ErrorGroups(List<ErrorGroups.Group> groups, int examined, boolean complete) {
  private static final int SAMPLE = 1000;
  private static final Pattern VARYING =
      Pattern.compile(
          "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\b\\p{XDigit}{12,}\\b|\\b(?![1-5]\\d\\d\\b)\\d+|(?<!(?i:HTTP|status|code|answered|returned):? )\\b\\d+");

  /** A kind of error, and how many items have it. */
  public record Group(String error, long count) {}

  /** Counts the first dead items. */
  public static ErrorGroups of(QueueAdmin admin) {
    ItemPage page = admin.items(Selection.of(State.DEAD), null, SAMPLE);
    Map<String, Long> counts =
        page.items().stream()
            .collect(Collectors.groupingBy(ErrorGroups::kind, TreeMap::new, Collectors.counting()));
    return new ErrorGroups(
        counts.entrySet().stream()
            .map(entry -> new Group(entry.getKey(), entry.getValue()))
            .sorted(Comparator.comparingLong(Group::count).reversed())
            .toList(),
        page.items().size(),
        page.nextCursor() == null);
  }

  /**
   * The first line of an item's error, with {@code #} for each number or id, except for an HTTP
   * status.
   */
  public static String kind(Item item) {
    String line =
        item.failure() == null ? "" : item.failure().error().strip().lines().findFirst().orElse("");
    return line.isEmpty()
        ? "No error recorded"
        : Words.cut(VARYING.matcher(Words.cut(line, 1000)).replaceAll("#"), 200);
  }
}
