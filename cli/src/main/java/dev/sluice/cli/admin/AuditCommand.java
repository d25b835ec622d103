package dev.sluice.cli.admin;

import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.RedisAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.JsonFlag;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.core.AuditTrail;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice audit}. */
@Command(
    name = "audit",
    description = "Show who changed what, newest first.",
    footer = "  sluice audit --limit 50")
public final class AuditCommand extends RedisAction {
  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "The most entries to show. Default: 20.")
  int limit = 20;

  @Mixin final JsonFlag json = new JsonFlag();

  public AuditCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void run(Site site) {
    Table table = new Table();
    for (AuditTrail.Entry entry : AuditTrail.of(site.redis()).recent(limit)) {
      table
          .row()
          .put("at", json.on ? entry.at() : Text.time(entry.at()))
          .put("who", entry.who())
          .put("action", entry.action())
          .put("queue", entry.queue())
          .put("detail", entry.detail());
    }
    table.print(terminal, json.on, "Nothing has been changed yet.");
  }
}
