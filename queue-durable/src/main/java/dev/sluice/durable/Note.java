package dev.sluice.durable;

import dev.sluice.api.admin.Item;
import dev.sluice.core.spi.Reply;
import org.jspecify.annotations.Nullable;

/** An item's past, which Redis keeps beside its raw payload. */
record Note(int failures, int lostLeases, Item.@Nullable Failure failure) {
  static final Note BLANK = new Note(0, 0, null);

  static Note read(Reply note) {
    return note.isNil()
        ? BLANK
        : new Note(note.get(0).asInt(), note.get(1).asInt(), note.failureAt(2));
  }

  Item addTo(Item item) {
    return new Item(
        item.id(),
        item.state(),
        item.payload(),
        item.size(),
        item.options(),
        item.enqueuedAt(),
        failures,
        lostLeases,
        item.hold(),
        failure,
        item.token());
  }
}
