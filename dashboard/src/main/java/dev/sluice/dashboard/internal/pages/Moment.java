package dev.sluice.dashboard.internal.pages;

import dev.sluice.dashboard.internal.Words;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** A time on a page: in words, and exactly for those who point at it. */
record Moment(String words, @Nullable String exact) {
  static Moment of(@Nullable Instant time, Instant now) {
    return time == null
        ? new Moment("–", null)
        : new Moment(Words.relative(time, now), time.truncatedTo(ChronoUnit.SECONDS).toString());
  }
}
