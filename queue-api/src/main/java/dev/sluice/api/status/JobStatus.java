package dev.sluice.api.status;

import dev.sluice.api.Codec;
import dev.sluice.api.admin.Item;
import java.util.List;
import java.util.Optional;

/**
 * What a queue knew of a job at one moment.
 *
 * @param id the id that was asked for
 * @param state where the job is
 * @param outcome how it finished; present just in {@link JobState#FINISHED}
 * @param attempts its failed runs, plus the run that is under way or with which it finished
 * @param cancelRequested whether it is in flight and has been asked to stop
 * @param timeline its times
 * @param lastFailure its last failure. A finished job keeps the error but not the stack trace
 * @param progress what a handler last reported, in this run or an earlier one
 * @param log the newest lines that its runs wrote, oldest first
 * @param resultBytes the result as it is stored
 */
public record JobStatus(
    String id,
    JobState state,
    Optional<JobOutcome> outcome,
    int attempts,
    boolean cancelRequested,
    Timeline timeline,
    Optional<Item.Failure> lastFailure,
    Optional<Progress> progress,
    List<LogLine> log,
    Optional<byte[]> resultBytes) {

  /** Whether it has finished as {@link JobOutcome#SUCCEEDED}. */
  public boolean succeeded() {
    return outcome.equals(Optional.of(JobOutcome.SUCCEEDED));
  }

  /** The result, read with the codec that the handler stored it with. */
  public <R> Optional<R> result(Codec<R> codec) {
    return resultBytes.map(codec::decode);
  }

  /** Leaves out the result, the log and the error, which can be secret. */
  @Override
  public String toString() {
    return "JobStatus[id=%s, state=%s, outcome=%s, attempts=%d]"
        .formatted(id, state, outcome.orElse(null), attempts);
  }
}
