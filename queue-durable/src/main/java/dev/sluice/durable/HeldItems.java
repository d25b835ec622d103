package dev.sluice.durable;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.StyleErrors;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The items in flight, as an admin sees them. An item's id is the token of its delivery. */
final class HeldItems {
  private static final Script SCAN = Script.load(HeldItems.class, "scan-held");
  private static final Script FIND = Script.load(HeldItems.class, "find-held");
  private static final Script TAKE = Script.load(HeldItems.class, "take-held");
  private static final Script CLEAR = Script.load(HeldItems.class, "clear-held");
  private static final Pattern TOKEN = Pattern.compile("\\d{16}\\..+:\\d{4}");

  private final QueueContext context;

  HeldItems(QueueContext context) {
    this.context = context;
  }

  static Item.Hold hold(Reply hold) {
    return new Item.Hold(hold.get(0).asText(), hold.get(1).asInstant(), hold.get(2).asInstant());
  }

  ItemPage scan(@Nullable String cursor, int limit, int payloadBytes) {
    if (cursor != null && cursor.indexOf('\n') < 0) {
      throw StyleErrors.badCursor();
    }
    Args args = new Args().add(cursor == null ? "" : cursor).add(limit).add(payloadBytes);
    Reply page = context.run(SCAN, args);
    return new ItemPage(items(page.get(0)), page.get(1).isNil() ? null : page.get(1).asText());
  }

  List<Item> find(Set<String> ids, int payloadBytes) {
    List<String> tokens = ids.stream().filter(TOKEN.asMatchPredicate()).toList();
    return tokens.isEmpty()
        ? List.of()
        : items(context.run(FIND, new Args().add(payloadBytes).addCounted(tokens)));
  }

  long requeue(List<Item> items) {
    return take(items, true);
  }

  long delete(List<Item> items) {
    return take(items, false);
  }

  long clear() {
    return context.runRetrying(CLEAR, new Args()).asLong();
  }

  private long take(List<Item> items, boolean requeue) {
    List<String> tokens = items.stream().map(Item::token).toList();
    return context.runRetrying(TAKE, new Args().add(requeue).addCounted(tokens)).asLong();
  }

  private static List<Item> items(Reply rows) {
    return rows.asList().stream().map(HeldItems::item).toList();
  }

  private static Item item(Reply row) {
    String token = row.get(0).asText();
    Note note = Note.read(row.get(3));
    return new Item(
        token,
        State.IN_FLIGHT,
        row.get(2).asBytes(),
        row.get(1).asInt(),
        PushOptions.defaults(),
        null,
        note.failures(),
        note.lostLeases(),
        hold(row.get(4)),
        note.failure(),
        token);
  }
}
