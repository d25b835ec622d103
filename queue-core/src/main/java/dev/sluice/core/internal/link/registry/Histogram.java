package dev.sluice.core.internal.link.registry;

import dev.sluice.api.admin.Timings;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Counts of durations, in buckets that are each at most an eighth wider than their lower bound. */
final class Histogram {
  private static final int STEP_BITS = 3;
  private static final int STEPS = 1 << STEP_BITS;
  // About 100 days.
  private static final long MAX_MICROS = (1L << 43) - 1;
  private static final int BUCKETS = bucketOf(MAX_MICROS) + 1;
  private static final Pattern ENTRY = Pattern.compile("(\\d{1,3}):(\\d{1,15})");

  private final AtomicLongArray counts = new AtomicLongArray(BUCKETS);

  void add(long micros) {
    counts.incrementAndGet(bucketOf(Math.max(0, Math.min(micros, MAX_MICROS))));
  }

  /** Adds the counts that {@link #drain} gave, here or in another process. */
  void addAll(String text) {
    for (Matcher entry = ENTRY.matcher(text); entry.find(); ) {
      counts.addAndGet(
          Math.min(Integer.parseInt(entry.group(1)), BUCKETS - 1), Long.parseLong(entry.group(2)));
    }
  }

  /** Takes the counts out, as "bucket:count" for each bucket that has any. */
  String drain() {
    StringJoiner text = new StringJoiner(" ");
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      if (counts.get(bucket) > 0) {
        text.add(bucket + ":" + counts.getAndSet(bucket, 0));
      }
    }
    return text.toString();
  }

  long total() {
    return IntStream.range(0, BUCKETS).mapToLong(counts::get).sum();
  }

  Timings.Percentiles percentiles() {
    long total = total();
    return new Timings.Percentiles(
        percentile(50, total), percentile(95, total), percentile(99, total));
  }

  private Duration percentile(int percent, long total) {
    int bucket = 0;
    for (long seen = counts.get(0); 100 * seen < percent * total; seen += counts.get(bucket)) {
      bucket++;
    }
    return Duration.of((lowerBound(bucket) + lowerBound(bucket + 1)) / 2, ChronoUnit.MICROS);
  }

  /** The highest bit chooses a group of eight buckets, and the three bits after it one of those. */
  private static int bucketOf(long micros) {
    int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(micros) - STEP_BITS);
    return shift * STEPS + (int) (micros >> shift);
  }

  private static long lowerBound(int bucket) {
    int shift = Math.max(0, bucket / STEPS - 1);
    return (long) (bucket - shift * STEPS) << shift;
  }
}
