package dev.sluice.system.fault.history;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Holds one queue's history against the promises of at least once. */
public final class Checker {
  public enum Violation {
    /** A confirmed push is not acknowledged, cancelled or in the queue. */
    LOST,
    /** Something was delivered or found that nobody pushed. */
    NEVER_PUSHED,
    /** An item was acknowledged although no handler finished it. */
    NEVER_RUN,
    /** An item was acknowledged twice, found twice, or acknowledged and found. */
    IN_TWO_STATES,
    /** Redis accepted a delivery's token after it had given the item to another. */
    STALE_TOKEN_ACCEPTED,
    /** An item was delivered before the one ahead of it in its group had ended. */
    OUT_OF_ORDER,
    /** Redis counted more or fewer acknowledgements than the history has; by so many. */
    MISCOUNTED,
    /** A result is missing, or is not that of the run whose acknowledgement counted. */
    WRONG_RESULT,
    /** A caller was told of no end, or of another than the item came to. */
    WRONG_END,
    /** An item was cancelled unasked, or it was marked and neither succeeded nor was cancelled. */
    WRONGLY_CANCELLED
  }

  private final Map<Violation, List<Long>> violations = new EnumMap<>(Violation.class);

  private Checker() {}

  static Verdict check(
      String queue, Map<Long, Trace> traces, boolean hasGroups, QueueStats.Totals totals) {
    Checker checker = new Checker();
    traces.forEach(checker::checkItem);
    if (hasGroups) {
      checker.checkGroups(traces);
    }
    // This settles the acknowledgements whose answer died with their worker.
    long surplus = totals.acked() - count(traces.values(), Trace::endedAcknowledged);
    checker.flag(surplus != 0, Violation.MISCOUNTED, surplus);

    List<Trace> confirmed = traces.values().stream().filter(trace -> trace.confirmed).toList();
    long dead = count(confirmed, trace -> trace.found.contains(State.DEAD));
    return new Verdict(
        queue,
        confirmed.size(),
        count(traces.values(), trace -> trace.offered && !trace.confirmed),
        count(confirmed, Trace::endedAcknowledged),
        dead,
        count(confirmed, trace -> !trace.found.isEmpty()) - dead,
        count(confirmed, trace -> trace.keptAsCancelled),
        traces.values().stream().mapToLong(trace -> trace.endedWaits).sum(),
        traces.values().stream().mapToLong(trace -> Math.max(0, trace.runs - 1)).sum(),
        totals.lostLeases(),
        traces.values().stream().mapToLong(Trace::staleDeliveries).sum(),
        checker.violations);
  }

  private void checkItem(long item, Trace trace) {
    boolean acknowledged = trace.endedAcknowledged();
    boolean hasEnded = acknowledged || trace.keptAsCancelled;
    flag(trace.confirmed && trace.found.isEmpty() && !hasEnded, Violation.LOST, item);
    flag(!trace.offered, Violation.NEVER_PUSHED, item);
    flag(acknowledged && trace.runs == 0, Violation.NEVER_RUN, item);
    flag(
        trace.acks() + trace.found.size() + (trace.keptAsCancelled ? 1 : 0) > 1,
        Violation.IN_TWO_STATES,
        item);
    flag(hadTwoHolders(trace), Violation.STALE_TOKEN_ACCEPTED, item);
    flag(hasWrongResult(trace), Violation.WRONG_RESULT, item);
    flag(hasWrongEnd(trace), Violation.WRONG_END, item);
    flag(
        trace.keptAsCancelled ? !trace.cancelSent : trace.marked && !acknowledged,
        Violation.WRONGLY_CANCELLED,
        item);
  }

  private static boolean hasWrongResult(Trace trace) {
    List<Long> reported = trace.reportedResults();
    List<Long> possible = trace.endedAcknowledged() ? trace.resultsThatMayCount() : List.of();
    return reported.size() > 1
        || !possible.containsAll(reported)
        || (!possible.isEmpty() && !trace.keptAsSucceeded);
  }

  private static boolean hasWrongEnd(Trace trace) {
    return trace.wasReported(Event.Kind.SAW_NO_END)
        || (trace.wasReported(Event.Kind.SAW_CANCELLED) && !trace.keptAsCancelled)
        || (trace.wasReported(Event.Kind.SAW_DEAD) && !trace.found.contains(State.DEAD));
  }

  /** Whether one delivery was made while another, as Redis's later answer shows, still counted. */
  private static boolean hadTwoHolders(Trace trace) {
    for (Trace.Hold first : trace.holds) {
      for (Trace.Hold second : trace.holds) {
        if (first.received < second.asked && second.received < first.heldUntil) {
          return true;
        }
      }
    }
    return false;
  }

  /** An unconfirmed push has no known place in its group, so it is left out. */
  private void checkGroups(Map<Long, Trace> traces) {
    Map<String, Long> busyUntil = new HashMap<>();
    for (long item : traces.keySet().stream().sorted().toList()) {
      Trace trace = traces.get(item);
      Optional<String> group = Cargo.group(item);
      if (group.isEmpty() || !trace.confirmed) {
        continue;
      }
      long ahead = busyUntil.getOrDefault(group.get(), Long.MIN_VALUE);
      flag(
          trace.holds.stream().anyMatch(hold -> hold.received < ahead),
          Violation.OUT_OF_ORDER,
          item);
      busyUntil.put(group.get(), Math.max(ahead, lastSeenUnfinished(trace)));
    }
  }

  private static long lastSeenUnfinished(Trace trace) {
    if (trace.found.stream().anyMatch(state -> state != State.DEAD)) {
      return Long.MAX_VALUE;
    }
    return trace.holds.stream()
        .mapToLong(hold -> hold.heldUntil > hold.received ? hold.heldUntil : hold.asked)
        .max()
        .orElse(Long.MIN_VALUE);
  }

  private void flag(boolean broken, Violation rule, long item) {
    if (broken) {
      violations.computeIfAbsent(rule, unused -> new ArrayList<>()).add(item);
    }
  }

  private static long count(Collection<Trace> traces, Predicate<Trace> test) {
    return traces.stream().filter(test).count();
  }
}
