package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.action.Action;
import dev.sluice.cli.terminal.Terminal;
import java.io.IOException;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** {@code sluice completion}. */
@Command(
    name = "completion",
    description = "Print the completion script for bash and zsh.",
    footer = "  source <(sluice completion)")
final class CompletionCommand implements Action {
  private final Terminal terminal;

  CompletionCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() throws IOException {
    terminal.out().write(AutoComplete.bash("sluice", Sluice.parser(terminal, "")).getBytes(UTF_8));
  }
}
