package dev.sluice.cli.admin;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.RedisAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.JsonFlag;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice stats}. */
@Command(
    name = "stats",
    description = "Show each queue's counts, and what is wrong.",
    footer = {"  sluice stats", "  sluice stats emails --json", "  sluice stats --diagnose"})
public final class StatsCommand extends RedisAction {
  @Parameters(paramLabel = "QUEUE", description = "The queues to show. Default: all.")
  List<String> names = new ArrayList<>();

  @Mixin final JsonFlag json = new JsonFlag();

  @Option(
      names = "--diagnose",
      description = "In place of the counts, show all that is wrong, also with Redis's settings.")
  boolean diagnose;

  private final Connection connection;

  public StatsCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
    this.connection = connection;
  }

  @Override
  protected void run(Site site) {
    List<String> unread = new ArrayList<>();
    List<QueueStats> all =
        names.isEmpty()
            ? site.queues()
                .stats((name, error) -> unread.add(Text.quote(name) + ": " + error.getMessage()))
            : names.stream().map(name -> site.existing(name).stats()).toList();
    if (diagnose) {
      new DiagnosisReport(site, all, connection).printAll(terminal, json.on);
    } else if (json.on) {
      printCounts(all);
    } else if (!all.isEmpty() || unread.isEmpty()) {
      printCounts(all);
      printSummary(new DiagnosisReport(site, all, connection).summary());
    }
    throwIfAny(unread);
  }

  /** Fails if any queue could not be read, each given with the reason. */
  static void throwIfAny(List<String> unread) {
    if (!unread.isEmpty()) {
      throw new CommandException(
          "Can't read " + Text.count(unread.size(), "queue") + ", such as " + unread.get(0));
    }
  }

  /** A script may read the table line by line, so the findings then go to standard error. */
  private void printSummary(List<String> lines) {
    if (!terminal.isTty(Terminal.Channel.OUT)) {
      lines.forEach(terminal::warn);
    } else if (!lines.isEmpty()) {
      terminal.say("");
      lines.forEach(terminal::say);
    }
  }

  private void printCounts(List<QueueStats> all) {
    Table table = new Table();
    for (QueueStats stats : all) {
      table
          .row()
          .put("name", stats.name())
          .put("style", stats.style())
          .put("ready", stats.ready())
          .put("delayed", stats.delayed())
          .put("inFlight", stats.inFlight())
          .put("stuck", stats.stuck())
          .put("dead", stats.dead())
          .put("consumers", stats.consumers())
          .put("paused", stats.paused());
    }
    table.print(terminal, json.on, "No queues to show. \"sluice push QUEUE PAYLOAD\" makes one.");
  }
}
