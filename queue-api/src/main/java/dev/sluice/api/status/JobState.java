package dev.sluice.api.status;

import java.util.Locale;

/** Where a job is. A release may add states. */
public enum JobState {
  /** Waiting for a consumer, or for its group. */
  READY,
  /** Waiting for its time: a delay, a debounce, a snooze or a retry. */
  DELAYED,
  /** Held by a consumer. */
  IN_FLIGHT,
  /** Given up on. It stays until someone requeues or deletes it. */
  DEAD,
  /** It has a {@link JobOutcome}, and is kept in the {@link History}. */
  FINISHED,
  /** The queue has no such job: it was never pushed, was deleted, or finished and is not kept. */
  UNKNOWN;

  /** The name in JSON and in the command's output, such as {@code in-flight}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
