package dev.sluice.outbox.internal.relay;

import dev.sluice.outbox.internal.table.Row;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The rows of a queue that are refused for a fault of their own, and the groups behind them. */
final class RefusedRows {
  private static final Duration RETRY_AFTER = Duration.ofSeconds(5);

  private final Set<String> tokens = new HashSet<>();
  private final Map<String, Long> firstRefusedIdOfGroup = new HashMap<>();
  private long retryAt;

  /** The queue's rows are about to be read from the first. */
  void startOver() {
    firstRefusedIdOfGroup.clear();
    if (System.nanoTime() - retryAt >= 0) {
      tokens.clear();
    }
  }

  void add(Row row) {
    if (tokens.isEmpty()) {
      retryAt = System.nanoTime() + RETRY_AFTER.toNanos();
    }
    tokens.add(row.token());
    row.group().ifPresent(group -> firstRefusedIdOfGroup.merge(group, row.id(), Math::min));
  }

  /** Whether a row was refused a moment ago, or comes after such a row in its group. */
  boolean holdsBack(Row row) {
    if (tokens.contains(row.token())) {
      add(row);
      return true;
    }
    return !firstRefusedIdOfGroup.isEmpty()
        && row.group().map(firstRefusedIdOfGroup::get).filter(id -> id < row.id()).isPresent();
  }
}
