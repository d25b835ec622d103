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
import picocli.CommandLine.Parameters;

/** {@code sluice stats}. */
@Command(
    name = "stats",
    description = "Show each queue's counts.",
    footer = {"  sluice stats", "  sluice stats emails --json"})
public final class StatsCommand extends RedisAction {
  @Parameters(paramLabel = "QUEUE", description = "The queues to show. Default: all.")
  List<String> names = new ArrayList<>();

  @Mixin final JsonFlag json = new JsonFlag();

  public StatsCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void run(Site site) {
    List<String> unread = new ArrayList<>();
    List<QueueStats> all =
        names.isEmpty()
            ? site.queues()
                .stats((name, error) -> unread.add(Text.quote(name) + ": " + error.getMessage()))
            : names.stream().map(name -> site.existing(name).stats()).toList();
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
    if (json.on || !all.isEmpty() || unread.isEmpty()) {
      table.print(terminal, json.on, "No queues to show. \"sluice push QUEUE PAYLOAD\" makes one.");
    }
    if (!unread.isEmpty()) {
      throw new CommandException(
          "Can't read " + Text.count(unread.size(), "queue") + ", such as " + unread.get(0));
    }
  }
}
