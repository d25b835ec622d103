package dev.sluice.api;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.internal.Checks;
import dev.sluice.api.internal.cron.Cron;
import dev.sluice.api.internal.cron.Words;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** When a recurring job runs. Immutable: each {@code with} method returns a copy. */
public final class Schedule {
  private final String name;
  private final @Nullable String cron;
  private final ZoneId zone;
  private final @Nullable Duration interval;
  private final boolean catchUp;
  private final boolean overlap;

  private Schedule(
      String name,
      @Nullable String cron,
      ZoneId zone,
      @Nullable Duration interval,
      boolean catchUp,
      boolean overlap) {
    this.name = Checks.label("A schedule name", name);
    this.cron = cron;
    this.zone = requireNonNull(zone, "zone");
    this.interval = interval;
    this.catchUp = catchUp;
    this.overlap = overlap;
  }

  /**
   * Runs by a cron expression: five fields from minute to weekday, as in crontab, or six with the
   * second first, as in Spring. The expression is checked when the schedule is declared on a queue.
   */
  public static Schedule cron(String name, String expression, ZoneId zone) {
    return new Schedule(
        name, Checks.label("A cron expression", expression).strip(), zone, null, true, true);
  }

  /** Runs at a fixed interval, the first time one interval after it is declared. */
  public static Schedule every(String name, Duration interval) {
    return new Schedule(
        name, null, ZoneOffset.UTC, Checks.positive("An interval", interval), true, true);
  }

  /**
   * Whether the ticks that passed with no worker alive give one late run, or none. Default: true.
   */
  public Schedule withCatchUp(boolean catchUp) {
    return new Schedule(name, cron, zone, interval, catchUp, overlap);
  }

  /** Whether a tick still gives a run while the previous run is unfinished. Default: true. */
  public Schedule withOverlap(boolean overlap) {
    return new Schedule(name, cron, zone, interval, catchUp, overlap);
  }

  /** The name, unique within its queue. */
  public String name() {
    return name;
  }

  /** The cron expression, unless it runs at an interval. */
  public Optional<String> expression() {
    return Optional.ofNullable(cron);
  }

  /** The time zone of the cron expression. */
  public ZoneId zone() {
    return zone;
  }

  /** The interval, unless it runs by a cron expression. */
  public Optional<Duration> interval() {
    return Optional.ofNullable(interval);
  }

  /** See {@link #withCatchUp}. */
  public boolean catchUp() {
    return catchUp;
  }

  /** See {@link #withOverlap}. */
  public boolean overlap() {
    return overlap;
  }

  /**
   * When it runs, in English and without the zone, such as "At 09:00 on Monday to Friday". For a
   * bad expression, it is what is wrong. The wording may change.
   */
  public String describe() {
    if (cron == null) {
      return Words.every(requireNonNull(interval));
    }
    try {
      return Cron.parse(cron).describe();
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
  }

  /**
   * The first tick after a time. An interval is counted from that time.
   *
   * @throws IllegalArgumentException if the cron expression is bad
   */
  public Instant nextRunAfter(Instant time) {
    requireNonNull(time, "time");
    return cron == null
        ? time.plusMillis(requireNonNull(interval).toMillis())
        : Cron.parse(cron).after(time, zone);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Schedule that && parts().equals(that.parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return "Schedule[name=%s, %s, catchUp=%s, overlap=%s]"
        .formatted(
            name, cron == null ? "every " + interval : cron + " in " + zone, catchUp, overlap);
  }

  private List<Object> parts() {
    return List.of(name, expression(), zone, interval(), catchUp, overlap);
  }
}
