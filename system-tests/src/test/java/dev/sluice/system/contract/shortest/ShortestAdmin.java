package dev.sluice.system.contract.shortest;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Census;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.StyleErrors;
import dev.sluice.core.spi.StyledAdmin;
import java.util.List;
import java.util.Map;

/** Counts, lists and deletes the items, all of which are ready. */
final class ShortestAdmin extends StyledAdmin {
  private static final Script SCAN = Script.load(ShortestAdmin.class, "scan");
  private static final Script DELETE = Script.load(ShortestAdmin.class, "delete");

  private final QueueContext context;
  private final Store store;

  ShortestAdmin(QueueContext context, Store store) {
    super(context);
    this.context = context;
    this.store = store;
  }

  @Override
  protected Census census() {
    return new Census(read(0, 1, 0).get(0).asLong(), 0, 0, 0, null, Map.of(), List.of());
  }

  @Override
  protected ItemPage scan(State state, String cursor, int limit, int payloadBytes) {
    if (state != State.READY) {
      return new ItemPage(List.of(), null);
    }
    if (cursor != null && !cursor.matches("\\d{1,9}")) {
      throw StyleErrors.badCursor();
    }
    long rank = cursor == null ? 0 : Long.parseLong(cursor);
    Reply page = read(rank, limit, payloadBytes);
    List<Item> items = page.get(1).asList().stream().map(ShortestAdmin::item).toList();
    long next = rank + items.size();
    return new ItemPage(items, next < page.get(0).asLong() ? Long.toString(next) : null);
  }

  @Override
  protected long requeueItems(List<Item> items) {
    return 0;
  }

  @Override
  protected long deleteItems(List<Item> items) {
    List<String> ids = items.stream().map(Item::id).toList();
    return context.runRetrying(DELETE, new Args().addCounted(ids)).asLong();
  }

  @Override
  protected long restoreItems(Call call, List<Item> items) {
    return store.push(call, items.stream().map(this::outgoing).toList(), 0).size();
  }

  private Outgoing outgoing(Item item) {
    return new Outgoing(store.newId(item.payload()), item.payload(), item.options());
  }

  private Reply read(long rank, int limit, int payloadBytes) {
    return context.run(
        SCAN, new Args().add(rank).add(rank + limit - 1).add(payloadBytes).add(Exchange.MAX_BYTES));
  }

  private static Item item(Reply row) {
    return new Item(
        row.get(0).asText(),
        State.READY,
        row.get(1).asBytes(),
        row.get(2).asInt(),
        PushOptions.defaults(),
        null,
        0,
        0,
        null,
        null,
        "");
  }
}
