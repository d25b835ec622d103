package dev.sluice.cli.admin;

import dev.sluice.api.ConflictException;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.internal.Checks;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.RedisAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.JsonFlag;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.ItemJson;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code sluice find}. */
@Command(
    name = "find",
    description = "Find an item by its id, in every queue.",
    footer = "  sluice find order-1234")
public final class FindCommand extends RedisAction {
  @Parameters(paramLabel = "ID", description = "The item's whole id.")
  String id = "";

  @Mixin final JsonFlag json = new JsonFlag();

  public FindCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void check() {
    Checks.label("An id", id);
  }

  @Override
  protected void run(Site site) {
    Map<String, Item> found = new LinkedHashMap<>();
    List<String> unread = new ArrayList<>();
    for (String queue : site.queues().names()) {
      terminal.progress("Looking in " + Text.quote(queue));
      try {
        site.queues().admin(queue).item(id).ifPresent(item -> found.put(queue, item));
      } catch (ConflictException | WrongTypeException e) {
        unread.add(Text.quote(queue) + ": " + e.getMessage());
      } catch (NotFoundException expected) {
        // The queue has been removed since it was listed.
      }
    }
    terminal.endProgress();
    if (json.on || !found.isEmpty()) {
      print(found);
    }
    StatsCommand.throwIfAny(unread);
    if (found.isEmpty()) {
      throw new CommandException(
          "No queue has an item with the id " + Text.quote(id) + ". One that is done is not kept");
    }
  }

  private void print(Map<String, Item> found) {
    Table table = new Table();
    found.forEach(
        (queue, item) -> {
          table.row().put("queue", queue);
          if (json.on) {
            table.put("item", ItemJson.of(item));
          } else {
            ItemTable.addColumns(table, item);
          }
        });
    table.print(terminal, json.on, "");
  }
}
