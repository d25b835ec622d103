package dev.sluice.core.spi;

import dev.sluice.api.Feature;
import dev.sluice.api.status.Progress;

/**
 * The part of a {@link Store} that follows running jobs, in a style with {@link Feature#STATUS} and
 * {@link Feature#CANCEL}. None of its methods may block.
 */
public interface RunTracker {
  /** Has the progress stored soon, and no later than the claim's outcome. */
  void setProgress(Claim claim, Progress progress);

  /** The same for a line of the job's log. */
  void addLogLine(Claim claim, String line);

  /**
   * Calls the listener when a job in flight may have been cancelled. The next exchange then has it
   * in {@link Exchange.Result#cancelled}.
   */
  Subscription onCancel(Runnable listener);
}
