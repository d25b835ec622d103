package dev.sluice.dashboard.internal.items;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A queue's dead or retrying items by their kind of error, the most common first.
 *
 * @param examined how many items have been counted
 * @param complete whether those are all
 * @param at when the count began
 * @param outdated whether items have failed or left since then
 */
public record ErrorGroups(
    List<ErrorGroups.Group> groups, long examined, boolean complete, Instant at, boolean outdated) {
  ErrorGroups asOutdated() {
    return new ErrorGroups(groups, examined, complete, at, true);
  }

  /**
   * A kind of error, how many items have it, and when the last of them failed.
   *
   * @param exact false if the count may be too low, since rare kinds had been dropped before it
   *     began
   */
  public record Group(String error, long count, @Nullable Instant lastFailedAt, boolean exact) {
    /** Those with no recorded failure come last. */
    public static final Comparator<Group> NEWEST_FIRST =
        Comparator.comparing((Group group) -> requireNonNullElse(group.lastFailedAt, Instant.MIN))
            .reversed();

    Group plus(Group other) {
      return new Group(
          error,
          count + other.count,
          (NEWEST_FIRST.compare(this, other) < 0 ? this : other).lastFailedAt,
          exact);
    }
  }
}
