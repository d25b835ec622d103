package dev.sluice.api.status;

import java.util.Locale;

/** How a job finished. A job that failed for good has not finished: it is {@link JobState#DEAD}. */
public enum JobOutcome {
  /** It was acknowledged. */
  SUCCEEDED,
  /** It was cancelled, and did not succeed all the same. */
  CANCELLED,
  /** Its expiry passed before it could run. */
  EXPIRED;

  /** The name in JSON and in the command's output. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
