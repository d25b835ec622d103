package dev.sluice.api.admin;

import dev.sluice.api.Message;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A queue's recurring jobs. A name that no schedule has gives a {@link NotFoundException}.
 *
 * <p>Only Sluice implements this interface, and a release may add methods to it.
 */
public interface Schedules {
  /**
   * A schedule as it stands.
   *
   * @param schedule when it runs
   * @param nextRun its next tick, which is in the past if no worker has fired it yet; null while
   *     paused
   * @param lastRun when it last gave a job, or null
   */
  record Status(Schedule schedule, @Nullable Instant nextRun, @Nullable Instant lastRun) {
    /** Whether its ticks are ignored. */
    public boolean paused() {
      return nextRun == null;
    }

    /**
     * The coming runs: {@link #nextRun}, even if it is overdue, and then the ticks after both that
     * and {@code now}. There are none while it is paused, and no later ones if this process can't
     * read the expression.
     */
    public List<Instant> nextRuns(Instant now, int count) {
      Checks.between("The number of runs", 1, 1000, count);
      if (nextRun == null) {
        return List.of();
      }
      List<Instant> runs = new ArrayList<>(List.of(nextRun));
      Instant time = nextRun.isBefore(now) ? lastMissed(nextRun, now) : nextRun;
      try {
        while (runs.size() < count) {
          time = schedule.nextRunAfter(time);
          runs.add(time);
        }
      } catch (IllegalArgumentException badExpression) {
        return List.of(nextRun);
      }
      return List.copyOf(runs);
    }

    /** Where to go on from after missed ticks. An interval stays in step with its earlier ticks. */
    private Instant lastMissed(Instant tick, Instant now) {
      return schedule
          .interval()
          .map(Duration::toMillis)
          .map(step -> tick.plusMillis(Duration.between(tick, now).toMillis() / step * step))
          .orElse(now);
    }
  }

  /**
   * Adds a schedule, or updates the one of that name. An update leaves a paused schedule paused,
   * and keeps the next run unless the timing changed.
   *
   * @param options the priority, group, headers and expiry of each job
   */
  void declare(Schedule schedule, byte[] payload, PushOptions options);

  /** All schedules, by name. */
  List<Status> list();

  /** The payload and the options that the schedule gives each of its jobs. */
  default Message<byte[]> job(String name) {
    throw new UnsupportedOperationException("job");
  }

  /** Pushes the schedule's job now, apart from its ticks, and returns the job's id. */
  String runNow(String name);

  /** Ignores the schedule's ticks until it is resumed. */
  void pause(String name);

  /** Goes on with the first tick after now. */
  void resume(String name);

  /** Removes the schedule. Jobs that it has pushed stay. */
  void remove(String name);
}
