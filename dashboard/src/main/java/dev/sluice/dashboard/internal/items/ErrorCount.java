package dev.sluice.dashboard.internal.items;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One pass through a queue's dead or retrying items, a short step at a time, counting their errors.
 */
final class ErrorCount {
  static final int STEP = 250;
  // Errors that quote their payloads are all different, and must not fill the heap.
  private static final int MAX_KINDS = 2000;

  private final QueueAdmin admin;
  private final Selection selection;
  private final Map<String, ErrorGroups.Group> groups = new HashMap<>();
  private @Nullable String cursor;
  private volatile ErrorGroups result;

  ErrorCount(QueueAdmin admin, Selection selection, Instant now) {
    this.admin = admin;
    this.selection = selection;
    this.result = new ErrorGroups(List.of(), 0, false, now);
  }

  ErrorGroups result() {
    return result;
  }

  synchronized void step() {
    ErrorGroups before = result;
    if (before.complete()) {
      return;
    }
    ItemPage page = admin.itemsNewestFirst(selection, cursor, STEP);
    for (Item item : page.items()) {
      String kind = ErrorKind.of(item);
      if (groups.size() < MAX_KINDS || groups.containsKey(kind)) {
        Instant failedAt = item.failure() == null ? null : item.failure().at();
        groups.merge(kind, new ErrorGroups.Group(kind, 1, failedAt), ErrorGroups.Group::plus);
      }
    }
    cursor = page.nextCursor();
    result =
        new ErrorGroups(
            groups.values().stream()
                .sorted(
                    Comparator.comparingLong(ErrorGroups.Group::count)
                        .reversed()
                        .thenComparing(ErrorGroups.Group::error))
                .toList(),
            before.examined() + page.items().size(),
            cursor == null,
            before.at());
  }
}
