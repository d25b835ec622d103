package dev.sluice.cli;

import dev.sluice.cli.action.Action;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** {@code sluice help}. The parser's own version can't show a subcommand of a subcommand. */
@Command(
    name = "help",
    description = "Show a command's flags and examples.",
    footer = {"  sluice help push", "  sluice help schedule add"})
final class HelpCommand implements Action {
  @Parameters(paramLabel = "COMMAND", description = "Default: the list of commands.")
  List<String> words = new ArrayList<>();

  private final Terminal terminal;

  HelpCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    CommandLine command = Sluice.parser(terminal, "");
    for (String word : words) {
      CommandLine subcommand = command.getSubcommands().get(word);
      if (subcommand == null) {
        throw new ParameterException(command, "Unknown command " + Text.quote(word));
      }
      command = subcommand;
    }
    command.usage(command.getOut());
  }
}
