package dev.sluice.benchmarks.measure;

import java.time.Duration;
import org.HdrHistogram.Histogram;

/** Jobs sent on a timetable, each to run after a delay that may be zero. */
public record Pace(int count, int perSecond, Duration delay) {
  /** Time for a new worker to fall idle before the first job. */
  public static final long LEAD_NANOS = 100_000_000;

  public long intervalNanos() {
    return 1_000_000_000L / perSecond;
  }

  /** Whether a producer that waits for each reply can keep to the timetable. */
  public boolean isLeisurely() {
    return perSecond <= 2000;
  }

  /**
   * How late each handler started, counted from the timetable and not from the actual push, so that
   * a stalled producer hides nothing.
   */
  public Histogram lateness(long firstSend, long[] starts) {
    Histogram histogram = new Histogram(3);
    for (int id = 0; id < count; id++) {
      long due = firstSend + id * intervalNanos() + delay.toNanos();
      // Delays are kept in whole milliseconds, so a job can start a fraction early.
      histogram.recordValue(Math.max(0, starts[id] - due));
    }
    return histogram;
  }
}
