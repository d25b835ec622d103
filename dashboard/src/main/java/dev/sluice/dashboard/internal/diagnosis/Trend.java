package dev.sluice.dashboard.internal.diagnosis;

import dev.sluice.api.admin.QueueStats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A queue's last minutes, kept in memory for its rates and its sparkline.
 *
 * @param points oldest first; the last is the latest sample
 * @param stillSince since when, in Unix milliseconds, items have been ready with none leaving
 */
public record Trend(List<Trend.Point> points, long stillSince) {
  /** No samples yet. */
  public static final Trend NONE = new Trend(List.of(), 0);

  private static final int MAX_POINTS = 48;
  // A ripple of one or two items must not fill the sparkline.
  private static final int SMALLEST_SCALE = 10;
  private static final long SPACING_MILLIS = 5000;
  private static final long WINDOW_MILLIS = 15_000;
  private static final long SHORTEST_WINDOW_MILLIS = 1000;

  /** One sample. */
  public record Point(long millis, long ready, long stored, QueueStats.Totals totals) {}

  /** Items a second, measured over so many seconds. Growth is that of the ready items. */
  public record Rates(double in, double out, double failed, double growth, double seconds) {}

  /** The trend with one more sample. */
  public Trend with(QueueStats stats) {
    Point point =
        new Point(
            stats.at().toEpochMilli(), stats.ready(), stats.total() + stats.dead(), stats.totals());
    List<Point> kept = new ArrayList<>(points);
    int last = kept.size() - 1;
    boolean still = last >= 0 && isStill(kept.get(last), point);
    if (last >= 0 && isReset(kept.get(last), point)) {
      kept.clear();
    } else if (last >= 1
        && kept.get(last).millis() - kept.get(last - 1).millis() < SPACING_MILLIS) {
      kept.remove(last);
    } else if (kept.size() == MAX_POINTS) {
      kept.remove(0);
    }
    kept.add(point);
    return new Trend(kept, still ? stillSince : point.millis());
  }

  /** How long the samples have shown ready items, with none leaving. */
  public Duration stillFor() {
    return points.isEmpty()
        ? Duration.ZERO
        : Duration.ofMillis(points.get(points.size() - 1).millis() - stillSince);
  }

  /** Empty until there are two samples. */
  public Optional<Rates> rates() {
    if (points.size() < 2) {
      return Optional.empty();
    }
    Point to = points.get(points.size() - 1);
    int index = points.size() - 2;
    while (index > 0 && to.millis() - points.get(index).millis() < WINDOW_MILLIS) {
      index--;
    }
    Point from = points.get(index);
    if (to.millis() - from.millis() < SHORTEST_WINDOW_MILLIS) {
      return Optional.empty();
    }
    double seconds = (to.millis() - from.millis()) / 1000.0;
    long out = to.totals().acked() - from.totals().acked();
    // An outside producer's pushes are not counted, but they show in what is stored or has left.
    long arrived =
        to.stored() - from.stored() + out + to.totals().dropped() - from.totals().dropped();
    long in = Math.max(to.totals().pushed() - from.totals().pushed(), arrived);
    long failed = to.totals().failed() - from.totals().failed();
    return Optional.of(
        new Rates(
            in / seconds,
            out / seconds,
            failed / seconds,
            (to.ready() - from.ready()) / seconds,
            seconds));
  }

  /** The ready count as the outline of an SVG polygon, in a box of 100 by 24. */
  public String sparkline() {
    if (points.size() < 2) {
      return "";
    }
    long start = points.get(0).millis();
    long width = Math.max(1, points.get(points.size() - 1).millis() - start);
    long top = Math.max(SMALLEST_SCALE, points.stream().mapToLong(Point::ready).max().orElse(0));
    String line =
        points.stream()
            .map(
                point ->
                    (point.millis() - start) * 100 / width + "," + (22 - point.ready() * 20 / top))
            .collect(Collectors.joining(" "));
    return "0,30 " + line + " 100,30";
  }

  private static boolean isStill(Point before, Point after) {
    return before.ready() > 0
        && after.ready() >= before.ready()
        && after.totals().acked() == before.totals().acked();
  }

  private static boolean isReset(Point before, Point after) {
    return after.totals().pushed() < before.totals().pushed()
        || after.totals().acked() < before.totals().acked()
        || after.totals().failed() < before.totals().failed();
  }
}
