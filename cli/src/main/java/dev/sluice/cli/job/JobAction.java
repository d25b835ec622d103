package dev.sluice.cli.job;

import dev.sluice.api.internal.Checks;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.QueueAction;
import dev.sluice.cli.terminal.Terminal;
import picocli.CommandLine.Parameters;

/** A subcommand whose arguments are a queue and a job's id. */
abstract class JobAction extends QueueAction {
  @Parameters(index = "1", paramLabel = "ID", description = "The job's id, as push printed it.")
  String id = "";

  JobAction(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void check() {
    Checks.label("An id", id);
  }
}
