package dev.sluice.cli.job;

import dev.sluice.api.status.JobStatus;
import dev.sluice.cli.terminal.Text;

/** A job's status as a sentence. */
final class JobWords {
  private JobWords() {}

  /** Such as "Job "42" of "emails" is dead. Its last error: Exit code 3". */
  static String describe(String queue, JobStatus status) {
    String error =
        status
            .lastFailure()
            .filter(failure -> !status.succeeded())
            .map(failure -> ". Its last error: " + failure.error())
            .orElse("");
    return name(queue, status.id()) + " " + state(status) + error;
  }

  static String name(String queue, String id) {
    return "Job " + Text.quote(id) + " of " + Text.quote(queue);
  }

  private static String state(JobStatus status) {
    return switch (status.state()) {
      case READY -> "waits for a worker";
      case DELAYED -> "waits for its time";
      case IN_FLIGHT -> "is running";
      case DEAD -> "is dead";
      case UNKNOWN -> "is unknown: it was never pushed, was deleted, or finished and is not kept";
      case FINISHED ->
          switch (status.outcome().orElseThrow()) {
            case SUCCEEDED -> "has succeeded";
            case CANCELLED -> "was cancelled";
            case EXPIRED -> "has expired";
          };
    };
  }
}
