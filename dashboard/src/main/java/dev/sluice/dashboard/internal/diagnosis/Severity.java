package dev.sluice.dashboard.internal.diagnosis;

import java.util.Comparator;
import java.util.List;

/**
 * How bad a queue's findings are. The worse sorts first.
 *
 * @param level that of the most urgent findings
 * @param items the most items that one of those concerns
 * @param allItems the sum of what all findings concern, which settles a tie
 */
public record Severity(Health level, long items, long allItems) implements Comparable<Severity> {
  private static final Comparator<Severity> WORST_FIRST =
      Comparator.comparing(Severity::level)
          .thenComparingLong(severity -> -severity.items())
          .thenComparingLong(severity -> -severity.allItems());

  /** That of one queue's findings. */
  public static Severity of(List<Finding> findings) {
    List<Finding> trouble =
        findings.stream().filter(finding -> finding.level() != Health.FINE).toList();
    long allItems = trouble.stream().mapToLong(Finding::items).sum();
    return trouble.stream()
        .map(finding -> new Severity(finding.level(), finding.items(), allItems))
        .min(WORST_FIRST)
        .orElse(new Severity(Health.FINE, 0, 0));
  }

  @Override
  public int compareTo(Severity other) {
    return WORST_FIRST.compare(this, other);
  }
}
