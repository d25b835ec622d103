package dev.sluice.reliable.model;

import dev.sluice.api.status.History;
import dev.sluice.api.status.JobOutcome;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The part of the {@link Model} that outlasts a job: the history and the lasting ids. */
final class Tracking {
  record Kept(Job job, JobOutcome outcome, int attempts) {}

  /** The oldest first. */
  final Map<String, Kept> kept = new LinkedHashMap<>();

  final Set<String> awaited = new HashSet<>();
  final Set<String> lasting = new HashSet<>();
  long cancelled;
  private History history = History.off();

  void setHistory(History settings) {
    history = settings;
    trim();
  }

  void finish(Job job, JobOutcome outcome, boolean wasRunning) {
    boolean isAwaited = awaited.remove(job.id);
    if (history.isOn() || isAwaited || job.result != null || outcome == JobOutcome.CANCELLED) {
      kept.put(job.id, new Kept(job, outcome, job.failures + (wasRunning ? 1 : 0)));
      trim();
    }
  }

  private void trim() {
    while (kept.size() > history.maxJobs()) {
      kept.remove(kept.keySet().iterator().next());
    }
  }
}
