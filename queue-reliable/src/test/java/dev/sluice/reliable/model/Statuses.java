package dev.sluice.reliable.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.FinishedPage;
import dev.sluice.api.status.JobOutcome;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.Jobs;
import dev.sluice.api.status.LogLine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Compares what a queue tells of its jobs, to those who ask or wait, with the {@link Model}. */
final class Statuses {
  private record Status(
      JobState state,
      JobOutcome outcome,
      int attempts,
      boolean cancelRequested,
      List<String> log,
      String result) {
    static Status of(JobStatus real) {
      return new Status(
          real.state(),
          real.outcome().orElse(null),
          real.attempts(),
          real.cancelRequested(),
          real.log().stream().map(LogLine::text).toList(),
          real.result(Codec.string()).orElse(null));
    }

    boolean hasEnded() {
      return Set.of(JobState.FINISHED, JobState.DEAD, JobState.UNKNOWN).contains(state);
    }
  }

  private final Model model;
  private final Jobs jobs;
  private final Map<String, CompletableFuture<JobStatus>> waits = new HashMap<>();

  /** The ids of the last comparison, so that a job that has gone is looked at once more. */
  private Set<String> known = Set.of();

  Statuses(Model model, Jobs jobs) {
    this.model = model;
    this.jobs = jobs;
  }

  /** Returns false, and starts no wait, if the job has ended. */
  boolean startWaiting(String id) {
    if (expected(id).hasEnded()) {
      return false;
    }
    waits.computeIfAbsent(id, unused -> jobs.awaitAsync(id, Duration.ofMinutes(2)));
    model.tracking.awaited.add(id);
    return true;
  }

  void compare(JobStatus real) {
    assertThat(Status.of(real)).as("job %s", real.id()).isEqualTo(expected(real.id()));
  }

  void compareAll() {
    Set<String> present = new LinkedHashSet<>(model.jobs.keySet());
    present.addAll(model.tracking.kept.keySet());
    Stream.concat(known.stream(), present.stream())
        .distinct()
        .map(jobs::status)
        .forEach(this::compare);
    known = present;
    compareWaits();
  }

  void compareWaits() {
    for (String id : List.copyOf(waits.keySet())) {
      if (expected(id).hasEnded()) {
        compare(waits.remove(id).join());
      } else {
        assertThat(waits.get(id)).as("the wait for %s", id).isNotDone();
      }
    }
  }

  void compareHistory() {
    List<String> listed = new ArrayList<>();
    String cursor = null;
    do {
      FinishedPage page = jobs.finished(job -> true, cursor, 2);
      page.jobs().forEach(job -> listed.add(Codec.string().decode(job.payload())));
      cursor = page.nextCursor();
    } while (cursor != null);
    Collections.reverse(listed);

    assertThat(listed)
        .isEqualTo(model.tracking.kept.values().stream().map(kept -> kept.job().payload).toList());
    assertThat(jobs.historyStats().jobs()).isEqualTo(listed.size());
    assertThat(jobs.historyStats().cancelled()).isEqualTo(model.tracking.cancelled);
  }

  private Status expected(String id) {
    Tracking.Kept kept = model.tracking.kept.get(id);
    if (kept != null) {
      Job job = kept.job();
      return new Status(
          JobState.FINISHED, kept.outcome(), kept.attempts(), false, job.log, job.result);
    }
    Job job = model.jobs.get(id);
    if (job == null) {
      return new Status(JobState.UNKNOWN, null, 0, false, List.of(), null);
    }
    State state =
        Stream.of(State.READY, State.DELAYED, State.IN_FLIGHT, State.DEAD)
            .filter(each -> model.in(each).contains(job))
            .findFirst()
            .orElseThrow();
    int attempts = job.failures + (state == State.IN_FLIGHT ? 1 : 0);
    return new Status(
        JobState.valueOf(state.name()), null, attempts, job.cancelRequested, job.log, null);
  }
}
