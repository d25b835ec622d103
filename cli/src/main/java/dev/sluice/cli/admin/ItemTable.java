package dev.sluice.cli.admin;

import dev.sluice.api.BlockRange;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.cli.job.Preview;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Text;

/** The columns in which an item is shown to a person. */
final class ItemTable {

  private ItemTable() {}

  /** Adds them to the table's last row. */
  static void addColumns(Table table, Item item) {
    PushOptions options = item.options();
    table
        .put("id", item.id())
        .put("state", item.state().label())
        .put("failures", item.failures())
        .put("dueAt", options.dueAt().map(Text::time).orElse(null))
        .put("tenant", options.tenant().orElse(null))
        .put("group", options.group().orElse(null))
        .put("blocks", options.blocks().map(BlockRange::toString).orElse(null))
        .put("heldBy", item.hold() == null ? null : item.hold().consumer())
        .put("priority", options.priority() == 0 ? "" : String.valueOf(options.priority()))
        .put("payload", Preview.of(item.payload(), !item.isCut()))
        .put("error", item.failure() == null ? null : item.failure().error());
  }
}
