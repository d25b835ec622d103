package dev.sluice.cli.job;

import dev.sluice.api.status.FinishedJob;
import dev.sluice.api.status.FinishedPage;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.Jobs;
import dev.sluice.cli.flags.FilterFlags;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.StatusJson;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The kept jobs of a queue that a command's flags choose. */
public final class FinishedJobs {
  private static final int PAGE = 1000;

  private final Jobs jobs;
  private final FilterFlags filter;
  private final Terminal terminal;

  public FinishedJobs(Jobs jobs, FilterFlags filter, Terminal terminal) {
    this.jobs = jobs;
    this.filter = filter;
    this.terminal = terminal;
  }

  /** Adds the columns in which a kept job is shown to a person to the table's last row. */
  public static void addColumns(Table table, FinishedJob job) {
    JobStatus status = job.status();
    StatusJson fields = StatusJson.of(status);
    table
        .put("id", status.id())
        .put("state", fields.state())
        .put("outcome", fields.outcome())
        .put("finishedAt", Text.time(fields.finishedAt()))
        .put("tenant", job.options().tenant().orElse(null))
        .put("group", job.options().group().orElse(null))
        .put("payload", Preview.of(job.payload(), !job.isCut()))
        .put("result", status.resultBytes().map(bytes -> Preview.of(bytes, true)).orElse(null))
        .put("error", fields.error());
  }

  /** Visits up to so many, the newest first, or in the order that their ids were named. */
  public void forEach(int most, Consumer<FinishedJob> action) {
    Predicate<FinishedJob> wanted = filter.selectFinished();
    if (!filter.ids().isEmpty()) {
      filter.ids().stream()
          .map(jobs::finished)
          .flatMap(Optional::stream)
          .filter(wanted)
          .limit(most)
          .forEach(action);
      return;
    }
    String cursor = null;
    int left = most;
    do {
      terminal.progress("Looking through the finished jobs");
      FinishedPage page = jobs.finished(wanted, cursor, Math.min(PAGE, left));
      page.jobs().forEach(action);
      left -= page.jobs().size();
      cursor = page.nextCursor();
    } while (cursor != null && left > 0);
    terminal.endProgress();
  }

  /** Their ids, the oldest first, or in the order that they were named. */
  public List<String> ids() {
    List<String> ids = new ArrayList<>();
    forEach(Integer.MAX_VALUE, job -> ids.add(job.status().id()));
    if (filter.ids().isEmpty()) {
      Collections.reverse(ids);
    }
    return ids;
  }

  /** Such as "3 finished jobs matching "x"". */
  public String describe(long count) {
    return Text.count(count, "finished job") + filter.describe();
  }

  /** Says that there are none, and how to keep some if history is off. */
  public String nothingFound(String queue) {
    return "Queue %s keeps no finished jobs%s%s"
        .formatted(
            Text.quote(queue),
            filter.describe(),
            jobs.history().isOn() ? "" : ". Its history is off: see --keep-finished of limits");
  }
}
