package dev.sluice.benchmarks.report;

import dev.sluice.benchmarks.measure.Sample;
import java.util.List;

/**
 * One measured quantity over several runs.
 *
 * @param redisMicros the median of Redis's CPU time per job, or 0 where it was not measured
 */
public record Figure(
    String name, String unit, int runs, double median, double min, double max, double redisMicros) {

  public static Figure of(String name, String unit, List<Double> values) {
    double[] sorted = values.stream().mapToDouble(value -> value).sorted().toArray();
    int n = sorted.length;
    if (n == 0) {
      return new Figure(name, unit, 0, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    }
    double median = (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
    return new Figure(name, unit, n, median, sorted[0], sorted[n - 1], 0);
  }

  public static Figure throughput(String name, List<Sample> samples) {
    Figure rate = of(name, "jobs/s", samples.stream().map(Sample::perSecond).toList());
    Figure cpu = of(name, "µs", samples.stream().map(Sample::redisMicrosPerJob).toList());
    return new Figure(name, rate.unit, rate.runs, rate.median, rate.min, rate.max, cpu.median);
  }

  public double over(Figure other) {
    return median / other.median;
  }
}
