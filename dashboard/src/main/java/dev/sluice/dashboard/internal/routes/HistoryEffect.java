package dev.sluice.dashboard.internal.routes;

import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.status.FinishedJob;
import dev.sluice.api.status.FinishedPage;
import dev.sluice.api.status.History;
import dev.sluice.api.status.HistoryStats;
import dev.sluice.api.status.JobStatus;
import dev.sluice.core.spi.StyleErrors;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.web.Request;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One step of counting the finished jobs that new bounds would drop. The steps add up.
 *
 * @param nextCursor where to go on, or null at the end
 * @param exact false if the bound on memory decides, since a job's stored size is estimated
 */
record HistoryEffect(long count, @Nullable String nextCursor, boolean exact) {
  /** The jobs at the start, the jobs and bytes that stay so far, and the history's own cursor. */
  private static final Pattern CURSOR =
      Pattern.compile("(\\d{1,18})\\.(\\d{1,18})\\.(\\d{1,18})\\.(.+)");

  private static final int STEP = 1000;
  private static final int BYTES_PER_JOB = 255;
  private static final int BYTES_PER_LOG_LINE = 10;
  private static final double ALLOCATOR_FACTOR = 1.25;

  /** The newest jobs stay, so they are counted until one is beyond a bound. */
  static HistoryEffect of(Request request, QueueAdmin admin) {
    History old = admin.jobs().history();
    History bounds = boundsIn(request, old);
    HistoryStats stats = admin.jobs().historyStats();
    boolean tooLarge = stats.bytes() > bounds.maxBytes();
    if (!tooLarge && bounds.maxAge().compareTo(old.maxAge()) >= 0) {
      return new HistoryEffect(Math.max(0, stats.jobs() - bounds.maxJobs()), null, true);
    }
    Matcher cursor = CURSOR.matcher(request.query("cursor"));
    boolean later = cursor.matches();
    if (!later && !request.query("cursor").isEmpty()) {
      throw StyleErrors.badCursor();
    }
    long total = later ? Long.parseLong(cursor.group(1)) : stats.jobs();
    long kept = later ? Long.parseLong(cursor.group(2)) : 0;
    long bytes = later ? Long.parseLong(cursor.group(3)) : 0;
    Instant oldestKept = admin.stats().at().minus(bounds.maxAge());
    FinishedPage page = admin.jobs().finished(job -> true, later ? cursor.group(4) : null, STEP);
    for (FinishedJob job : page.jobs()) {
      bytes += estimatedBytes(job);
      if (kept == bounds.maxJobs()
          || job.status().timeline().finishedAt().filter(oldestKept::isAfter).isPresent()) {
        return new HistoryEffect(Math.max(1, total - kept), null, true);
      }
      if (tooLarge && bytes > bounds.maxBytes()) {
        return new HistoryEffect(Math.max(1, total - kept), null, false);
      }
      kept++;
    }
    return page.nextCursor() == null
        ? new HistoryEffect(tooLarge ? 1 : 0, null, !tooLarge)
        : new HistoryEffect(0, total + "." + kept + "." + bytes + "." + page.nextCursor(), true);
  }

  private static History boundsIn(Request request, History old) {
    String age = request.query("maxAge");
    return new History(
        old.isOn(),
        age.isEmpty() ? old.maxAge() : Durations.parse(age),
        request.positive("maxJobs", old.maxJobs()),
        request.positive("maxBytes", old.maxBytes()));
  }

  private static long estimatedBytes(FinishedJob job) {
    JobStatus status = job.status();
    long content =
        job.payload().length
            + status.resultBytes().map(result -> result.length).orElse(0)
            + status.log().stream()
                .mapToLong(line -> line.text().length() + BYTES_PER_LOG_LINE)
                .sum()
            + status.progress().map(progress -> progress.message().length()).orElse(0)
            + status.lastFailure().map(failure -> failure.error().length()).orElse(0)
            + job.options().headers().toString().length();
    return (long) (content * ALLOCATOR_FACTOR) + 2L * status.id().length() + BYTES_PER_JOB;
  }
}
