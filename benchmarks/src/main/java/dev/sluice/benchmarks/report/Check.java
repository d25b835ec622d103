package dev.sluice.benchmarks.report;

/** A result beside its target. */
public record Check(String name, double value, double target, boolean higherIsBetter, String unit) {
  public static Check atLeast(String name, double ratio, double target) {
    return new Check(name, ratio, target, true, "x");
  }

  public static Check atMost(String name, double ratio, double target) {
    return new Check(name, ratio, target, false, "x");
  }

  /** The same for a quantity that is not a ratio. */
  public Check in(String otherUnit) {
    return new Check(name, value, target, higherIsBetter, " " + otherUnit);
  }

  boolean met() {
    return higherIsBetter ? value >= target : value <= target;
  }
}
