package dev.sluice.dashboard.internal.diagnosis;

import java.util.Comparator;
import java.util.List;

/**
 * How bad a queue's findings are. The worse sorts first.
 *
 * @param level that of the most urgent findings
 * @param items the most items that one of those concerns
 */
public record Severity(Health level, long items) implements Comparable<Severity> {
  private static final Comparator<Severity> WORST_FIRST =
      Comparator.comparing(Severity::level).thenComparingLong(severity -> -severity.items());

  /** That of one queue's findings. */
  public static Severity of(List<Finding> findings) {
    return findings.stream()
        .filter(finding -> finding.level() != Health.FINE)
        .map(finding -> new Severity(finding.level(), finding.items()))
        .min(WORST_FIRST)
        .orElse(new Severity(Health.FINE, 0));
  }

  @Override
  public int compareTo(Severity other) {
    return WORST_FIRST.compare(this, other);
  }
}
