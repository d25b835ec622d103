package dev.sluice.system.fault.history;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * What became of the items of one queue, or of several.
 *
 * @param confirmed pushes that returned; {@code acked}, {@code dead}, {@code queued} and {@code
 *     cancelled} split them
 * @param waits how many waits for an item have ended
 * @param unconfirmed pushes that threw or whose process died, which may or may not be stored
 * @param repeats how often a handler finished an item that one had finished before
 * @param refused deliveries whose outcome or renewal came with a stale token
 * @param violations the items that broke each rule
 */
public record Verdict(
    String queue,
    long confirmed,
    long unconfirmed,
    long acked,
    long dead,
    long queued,
    long cancelled,
    long waits,
    long repeats,
    long lostLeases,
    long refused,
    Map<Checker.Violation, List<Long>> violations) {

  public static Verdict sum(String name, List<Verdict> parts) {
    Map<Checker.Violation, List<Long>> violations = new EnumMap<>(Checker.Violation.class);
    for (Verdict part : parts) {
      part.violations.forEach(
          (rule, items) ->
              violations.computeIfAbsent(rule, unused -> new ArrayList<>()).addAll(items));
    }
    return new Verdict(
        name,
        sum(parts, Verdict::confirmed),
        sum(parts, Verdict::unconfirmed),
        sum(parts, Verdict::acked),
        sum(parts, Verdict::dead),
        sum(parts, Verdict::queued),
        sum(parts, Verdict::cancelled),
        sum(parts, Verdict::waits),
        sum(parts, Verdict::repeats),
        sum(parts, Verdict::lostLeases),
        sum(parts, Verdict::refused),
        violations);
  }

  private static long sum(List<Verdict> parts, ToLongFunction<Verdict> count) {
    return parts.stream().mapToLong(count).sum();
  }

  public int lost() {
    return violations.getOrDefault(Checker.Violation.LOST, List.of()).size();
  }

  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder(
            ("%s: %d confirmed = %d acknowledged + %d dead + %d queued + %d cancelled"
                    + " + %d LOST; %d waits ended,"
                    + " %d unconfirmed, %d lost leases, %d stale tokens refused, %d repeats")
                .formatted(
                    queue,
                    confirmed,
                    acked,
                    dead,
                    queued,
                    cancelled,
                    lost(),
                    waits,
                    unconfirmed,
                    lostLeases,
                    refused,
                    repeats));
    violations.forEach(
        (rule, items) ->
            text.append(
                "%n  %s: %d, such as %s"
                    .formatted(rule, items.size(), items.subList(0, Math.min(5, items.size())))));
    return text.toString();
  }
}
