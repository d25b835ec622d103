package dev.sluice.core.internal.queue;

import dev.sluice.api.Feature;
import dev.sluice.api.types.UnknownJobTypeException;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Outcome;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides what becomes of a job whose type this process does not know. */
final class UnknownTypes {
  private static final Duration DEFAULT_WAIT = Duration.ofHours(24);
  private static final long FIRST_PAUSE_MILLIS = 1000;
  private static final long LONGEST_PAUSE_MILLIS = 60_000;

  /** The stored error adds up the pauses, since the next look may be another process's. */
  private static final String NOTE = ". It waits for one that does (%s ms so far)";

  private static final Pattern NOTED =
      Pattern.compile("It waits for one that does \\((\\d{1,15}) ms so far\\)$");

  private UnknownTypes() {}

  static Outcome outcome(QueueComponents<?> queue, Claim claim, UnknownJobTypeException error) {
    if (!queue.context().style().features().contains(Feature.SNOOZE)) {
      return Failures.givenUp(
          error.getMessage() + ", and no job of this style can wait for another");
    }
    long limit = queue.options().unknownTypeWait().orElse(DEFAULT_WAIT).toMillis();
    long waited = millisWaited(claim);
    if (waited >= limit) {
      return Failures.givenUp(
          error.getMessage() + ", and none that does came in time: see withUnknownTypeWait");
    }
    long shortest = Math.max(1, Math.min(FIRST_PAUSE_MILLIS, limit / 100));
    long pause =
        Math.min(Math.max(shortest, waited / 4), Math.min(LONGEST_PAUSE_MILLIS, limit - waited));
    return new Outcome(
        Outcome.Kind.SNOOZE,
        Duration.ofMillis(pause),
        error.getMessage() + NOTE.formatted(Long.toString(waited + pause)),
        "");
  }

  private static long millisWaited(Claim claim) {
    Matcher note = NOTED.matcher(claim.lastError() == null ? "" : claim.lastError());
    return note.find() ? Long.parseLong(note.group(1)) : 0;
  }
}
