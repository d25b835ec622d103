package dev.sluice.cli.action;

import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import picocli.CommandLine.Parameters;

/** A subcommand whose first argument is a queue. */
public abstract class QueueAction extends RedisAction {
  @Parameters(index = "0", paramLabel = "QUEUE", description = "The queue's name.")
  protected String name = "";

  protected QueueAction(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  protected final String quotedName() {
    return Text.quote(name);
  }
}
