package dev.sluice.cli.job;

import dev.sluice.api.status.JobOutcome;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.Jobs;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import picocli.CommandLine.Command;

/** {@code sluice cancel}. */
@Command(
    name = "cancel",
    description = {
      "End a waiting job, or stop a running one, with no retry.",
      "It exits with 1 if the job is unknown, or has already ended in another way."
    },
    footer = "  sluice cancel reports 42")
public final class CancelCommand extends JobAction {
  public CancelCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void run(Site site) {
    Jobs jobs = site.existing(name).jobs();
    boolean hadFinished = jobs.status(id).state() == JobState.FINISHED;
    JobStatus status = jobs.cancel(id);
    boolean isCancelled = status.outcome().filter(JobOutcome.CANCELLED::equals).isPresent();
    if (!isCancelled && !status.cancelRequested()) {
      throw new CommandException("Nothing was cancelled. " + JobWords.describe(name, status));
    }
    if (hadFinished && isCancelled) {
      terminal.say(JobWords.name(name, id) + " was already cancelled");
      return;
    }
    site.audit("cancel", name, "job " + Text.quote(id));
    terminal.say(
        JobWords.name(name, id)
            + (isCancelled ? " is cancelled" : " is running, and has been asked to stop"));
  }
}
