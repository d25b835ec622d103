package dev.sluice.list.internal;

import dev.sluice.api.Processor;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Census;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.StyledAdmin;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The admin of an at-most-once list, all of whose items are ready. */
public final class ListAdmin extends StyledAdmin {
  private static final Script DELETE = Script.load(ListAdmin.class, "delete");
  private static final Script CLEAR = Script.load(ListAdmin.class, "clear");
  private static final Script RESTORE = Script.load(ListAdmin.class, "restore");

  private final PlainList list;
  private final ListItems ready;

  /** Starts on a list. */
  public ListAdmin(PlainList list) {
    super(list.context());
    this.list = list;
    this.ready =
        new ListItems(
            list.context(), State.READY, PlainList.RECORDED_END, Map.of("items", list.key()));
  }

  @Override
  public Optional<Processor> processor() {
    return Optional.of(list.recordedEnds());
  }

  @Override
  public void setProcessor(Processor processor) {
    list.recordEnds(processor);
  }

  @Override
  public long delete(Selection selection) {
    return selection.isWholeState() && selection.state() == State.READY
        ? ready.clear(CLEAR)
        : super.delete(selection);
  }

  @Override
  protected Census census() {
    return new Census(list.count(), 0, 0, 0, null, Map.of(), List.of());
  }

  @Override
  protected ItemPage scan(State state, @Nullable String cursor, int limit, int payloadBytes) {
    return state == State.READY
        ? ready.scan(cursor, limit, payloadBytes)
        : new ItemPage(List.of(), null);
  }

  @Override
  protected List<Item> find(Set<String> ids, int payloadBytes) {
    return ready.find(ids, payloadBytes);
  }

  @Override
  protected long requeueItems(List<Item> items) {
    return 0;
  }

  @Override
  protected long deleteItems(List<Item> items) {
    return ready.remove(DELETE, items);
  }

  @Override
  protected long restoreItems(Call call, List<Item> items) {
    Args args = new Args().add(call).add(items.size());
    items.forEach(item -> args.add(item.payload()));
    return list.context().runPush(RESTORE, args).asLong();
  }
}
