package dev.sluice.system.fault.outbox;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What the producers and the handlers have reported, held against the database and Redis. */
final class Ledger {
  static final long ORDERS_PER_GROUP = 100_000_000;

  /**
   * The checker's findings.
   *
   * @param transactions how many a producer saw end
   * @param committed how many orders the database has, which includes commits with no answer
   * @param lost committed orders whose job never ran
   * @param neverCommitted jobs that ran without a committed order
   * @param pushedTwice how many more jobs Redis has counted than different ones ran
   * @param outOfOrder jobs that first ran after a later one of their group
   */
  record Verdict(
      long transactions,
      long rolledBack,
      long committed,
      long lost,
      long neverCommitted,
      long pushedTwice,
      long outOfOrder) {
    long violations() {
      return lost + neverCommitted + Math.abs(pushedTwice) + outOfOrder;
    }
  }

  private final Set<Long> ran = new HashSet<>();
  private final Set<Long> confirmed = new HashSet<>();
  private final Map<Long, Long> lastOfGroup = new HashMap<>();
  private final Set<Long> overtaken = new HashSet<>();
  private long rolledBack;

  static boolean isRolledBack(long order) {
    return order % 10 == 9;
  }

  static boolean isInGroup(long order) {
    return order % 8 == 0;
  }

  synchronized void ended(long order) {
    if (isRolledBack(order)) {
      rolledBack++;
    } else {
      confirmed.add(order);
    }
  }

  synchronized long transactions() {
    return confirmed.size() + rolledBack;
  }

  synchronized void ran(long order) {
    if (ran.add(order)
        && isInGroup(order)
        && lastOfGroup.merge(order / ORDERS_PER_GROUP, order, Math::max) > order) {
      overtaken.add(order);
    }
  }

  synchronized Verdict judge(Set<Long> committed, long pushed) {
    return new Verdict(
        transactions(),
        rolledBack,
        committed.size(),
        committed.stream().filter(order -> !ran.contains(order)).count(),
        ran.stream().filter(order -> !committed.contains(order)).count(),
        pushed - ran.size(),
        // A commit with no answer may have overlapped the next transaction.
        overtaken.stream().filter(confirmed::contains).count());
  }
}
