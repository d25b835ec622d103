package dev.sluice.system.fault.history;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Finds how many items of one tenant were in flight at once, from what the workers recorded. */
public final class Shares {
  private record Owner(String queue, String tenant) {}

  private final Map<Owner, TreeMap<Long, Integer>> changes = new HashMap<>();

  /**
   * Redis accepted the outcome, so the item was held from its claim's answer until that was sent.
   */
  synchronized void add(Event event) {
    if (Cargo.hasTenants(event.queue())
        && (event.kind() == Event.Kind.ACKED || event.kind() == Event.Kind.KEPT)) {
      Map<Long, Integer> byTime =
          changes.computeIfAbsent(
              new Owner(event.queue(), Cargo.tenant(event.item())), unused -> new TreeMap<>());
      byTime.merge(event.delivery(), 1, Integer::sum);
      byTime.merge(event.sent(), -1, Integer::sum);
    }
  }

  /** The most that any tenant of any queue held. */
  public synchronized int largest() {
    int largest = 0;
    for (TreeMap<Long, Integer> byTime : changes.values()) {
      int held = 0;
      for (int change : byTime.values()) {
        held += change;
        largest = Math.max(largest, held);
      }
    }
    return largest;
  }
}
