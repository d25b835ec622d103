package dev.sluice.outbox.internal.relay;

import dev.sluice.outbox.internal.table.Row;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The rows of a queue that have to wait while others go on: those with a fault of their own, the
 * groups behind them, and the rows of tenants that are full. They are tried again only when the
 * reading starts over, so that they keep their order.
 */
final class RefusedRows {
  private static final Duration RETRY_ROWS_AFTER = Duration.ofSeconds(5);
  private static final Duration RETRY_TENANTS_AFTER = Duration.ofMillis(500);
  private static final int MAX_TENANTS_IN_A_QUERY = 100;

  private record Group(String tenant, String name) {}

  private final Set<String> tokens = new HashSet<>();
  private final Map<Group, Long> firstRefusedIdOfGroup = new HashMap<>();
  private final Set<String> fullTenants = new HashSet<>();
  private long retryRowsAt;
  private long retryTenantsAt;

  /** The queue's rows are about to be read from the first. */
  void startOver() {
    firstRefusedIdOfGroup.clear();
    if (System.nanoTime() - retryRowsAt >= 0) {
      tokens.clear();
    }
    if (System.nanoTime() - retryTenantsAt >= 0) {
      fullTenants.clear();
    }
  }

  void add(Row row) {
    if (tokens.isEmpty()) {
      retryRowsAt = System.nanoTime() + RETRY_ROWS_AFTER.toNanos();
    }
    tokens.add(row.token());
    groupOf(row).ifPresent(group -> firstRefusedIdOfGroup.merge(group, row.id(), Math::min));
  }

  void addFullTenant(String tenant) {
    if (fullTenants.isEmpty()) {
      retryTenantsAt = System.nanoTime() + RETRY_TENANTS_AFTER.toNanos();
    }
    fullTenants.add(tenant);
  }

  /** A full tenant can have many rows, which the database passes over faster than a relay. */
  List<String> tenantsToLeaveUnread() {
    return fullTenants.stream().limit(MAX_TENANTS_IN_A_QUERY).toList();
  }

  boolean holdsBack(Row row) {
    if (tokens.contains(row.token())) {
      add(row);
      return true;
    }
    return fullTenants.contains(row.tenant())
        || (!firstRefusedIdOfGroup.isEmpty()
            && groupOf(row)
                .map(firstRefusedIdOfGroup::get)
                .filter(id -> id < row.id())
                .isPresent());
  }

  private static Optional<Group> groupOf(Row row) {
    return row.group().map(name -> new Group(row.tenant(), name));
  }
}
