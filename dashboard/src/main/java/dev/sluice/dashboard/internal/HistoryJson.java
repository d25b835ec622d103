package dev.sluice.dashboard.internal;

import dev.sluice.api.status.History;

/** Which finished jobs a queue keeps, in the API and in the command. */
public record HistoryJson(boolean on, String maxAge, long maxJobs, long maxBytes) {
  /** The JSON for this setting. */
  public static HistoryJson of(History history) {
    return new HistoryJson(
        history.isOn(), Durations.format(history.maxAge()), history.maxJobs(), history.maxBytes());
  }
}
