package dev.sluice.dashboard.internal.sampling;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.dashboard.internal.web.HttpError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The charts' data: for each queue and range a capped list in Redis, shared by all dashboards. */
public final class History {
  private static final Script RECORD = Script.load(History.class, "record-sample");
  private static final Script READ = Script.load(History.class, "read-history");
  private static final Script DELETE = Script.load(History.class, "delete-history");
  // Samples further apart than so many steps have a gap between them: no dashboard was running.
  private static final int GAP_STEPS = 4;

  /** How far back a chart reaches, and in which steps. */
  public enum Range {
    /** An hour, in steps of 10 seconds. */
    HOUR(Duration.ofSeconds(10), Duration.ofHours(1)),
    /** A day, in steps of 5 minutes. */
    DAY(Duration.ofMinutes(5), Duration.ofDays(1));

    private final Duration step;
    private final Duration length;

    Range(Duration step, Duration length) {
      this.step = step;
      this.length = length;
    }

    /** Reads a query parameter; empty is the hour. */
    public static Range parse(String text) {
      return switch (text) {
        case "", "hour" -> HOUR;
        case "day" -> DAY;
        default -> throw HttpError.badRequest("Unknown range \"" + text + "\": use hour or day");
      };
    }

    Duration step() {
      return step;
    }
  }

  /**
   * Counts at a time in Unix seconds, and rates a second since the point before. All null in a gap.
   */
  public record Point(
      long time,
      @Nullable Long ready,
      @Nullable Long delayed,
      @Nullable Long inFlight,
      @Nullable Long stuck,
      @Nullable Long dead,
      @Nullable Double pushed,
      @Nullable Double acked,
      @Nullable Double failed) {}

  private record Sample(
      long millis,
      long ready,
      long delayed,
      long inFlight,
      long stuck,
      long dead,
      long pushed,
      long acked,
      long failed) {
    static Sample parse(long millis, long[] run) {
      return new Sample(millis, run[2], run[3], run[4], run[5], run[6], run[7], run[8], run[9]);
    }

    Point after(@Nullable Sample before) {
      return new Point(
          millis / 1000,
          ready,
          delayed,
          inFlight,
          stuck,
          dead,
          rate(before, Sample::pushed),
          rate(before, Sample::acked),
          rate(before, Sample::failed));
    }

    private @Nullable Double rate(@Nullable Sample before, ToLongFunction<Sample> counter) {
      if (before == null || counter.applyAsLong(this) < counter.applyAsLong(before)) {
        return null;
      }
      return (counter.applyAsLong(this) - counter.applyAsLong(before))
          * 1000.0
          / (millis - before.millis());
    }
  }

  private final Link link;

  /** Starts on a namespace. */
  public History(Link link) {
    this.link = link;
  }

  /** Adds a sample to each range that has none yet for this step. */
  public void record(QueueStats stats) {
    QueueStats.Totals totals = stats.totals();
    String values =
        Stream.of(
                stats.ready(),
                stats.delayed(),
                stats.inFlight(),
                stats.stuck(),
                stats.dead(),
                totals.pushed(),
                totals.acked(),
                totals.failed())
            .map(String::valueOf)
            .collect(Collectors.joining(" "));
    Args args = new Args().add(stats.at().toEpochMilli()).add(values).add(GAP_STEPS);
    for (Range range : Range.values()) {
      args.add(range.step).add(range.length);
    }
    link.run(RECORD, keys(stats.name()), args);
  }

  /** A queue's points, oldest first. */
  public List<Point> read(String queue, Range range) {
    Reply reply = link.run(READ, Map.of("samples", key(queue, range)), new Args());
    long start = reply.get(0).asLong() - range.length.toMillis();
    List<Point> points = new ArrayList<>();
    Sample before = null;
    for (Reply entry : reply.get(1).asList()) {
      long[] run =
          Pattern.compile(" ").splitAsStream(entry.asText()).mapToLong(Long::parseLong).toArray();
      if (run[1] < start) {
        continue;
      }
      if (before != null && run[0] - before.millis() > GAP_STEPS * range.step.toMillis()) {
        points.add(
            new Point(before.millis() / 1000 + 1, null, null, null, null, null, null, null, null));
        before = null;
      }
      long millis = Math.max(run[0], start);
      do {
        Sample sample = Sample.parse(millis, run);
        points.add(sample.after(before));
        before = sample;
        millis = Math.min(millis + range.step.toMillis(), run[1]);
      } while (before.millis() < run[1]);
    }
    return points;
  }

  /** Deletes a removed queue's history. */
  public void delete(String queue) {
    link.run(DELETE, keys(queue), new Args());
  }

  private Map<String, String> keys(String queue) {
    return Map.of("hour", key(queue, Range.HOUR), "day", key(queue, Range.DAY));
  }

  private String key(String queue, Range range) {
    return link.globalKey("history:" + range.name().toLowerCase(Locale.ROOT) + ":" + queue);
  }
}
