package dev.sluice.delayed;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.StyleErrors;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a queue's tasks as items. A cursor and an item's token both start with a {@link Place}. */
final class Lister {
  private static final Script HOLDS = Script.load(Lister.class, "holds");
  private static final Script SCAN = Script.load(Lister.class, "scan");

  private final QueueContext context;

  /** How long a consumer outside Sluice, which takes no lease, may hold a task. */
  private final Duration outsideLease;

  Lister(QueueContext context, Duration outsideLease) {
    this.context = context;
    this.outsideLease = outsideLease;
  }

  static Place placeOf(Item item) {
    return Place.valueOf(item.token().substring(0, item.token().indexOf(' ')));
  }

  static String locatorOf(Item item) {
    return item.token().substring(item.token().indexOf(' ') + 1);
  }

  ItemPage page(State state, @Nullable String cursor, int limit, int payloadBytes) {
    List<Place> places = Place.of(state);
    int first = cursor == null ? 0 : indexOfPlace(places, cursor);
    String position = cursor == null ? "" : cursor.substring(cursor.indexOf(' ') + 1);
    List<Item> items = new ArrayList<>();
    for (Place place : places.subList(first, places.size())) {
      if (items.size() == limit
          || items.stream().mapToLong(Item::size).sum() >= Exchange.MAX_BYTES) {
        return new ItemPage(items, place + " ");
      }
      ItemPage page = read(place, position, limit - items.size(), payloadBytes);
      items.addAll(page.items());
      if (page.nextCursor() != null) {
        return new ItemPage(items, place + " " + page.nextCursor());
      }
      position = "";
    }
    return new ItemPage(items, null);
  }

  ItemPage newestDead(@Nullable String cursor, int limit, int payloadBytes) {
    String position = requireNonNullElse(cursor, "");
    if (!Place.DEAD.hasPosition(position)) {
      throw StyleErrors.badCursor();
    }
    return read(Place.DEAD, position, limit, payloadBytes, true);
  }

  /** The whole payload of a task in the waiting set, unless the task has left its start time. */
  Optional<byte[]> wholePayload(Item item) {
    if (!item.isCut()) {
      return Optional.of(item.payload());
    }
    // It is most likely where it was listed; else it is among the others with that score.
    String locator = locatorOf(item);
    String score = locator.substring(0, locator.indexOf('/') + 1);
    Optional<byte[]> found = payloadIn(read(placeOf(item), locator, 1, item.size()), item);
    String position = score + 0;
    while (found.isEmpty() && position != null && position.startsWith(score)) {
      ItemPage page = read(placeOf(item), position, Exchange.MAX_ITEMS, item.size());
      found = payloadIn(page, item);
      position = page.nextCursor();
    }
    return found;
  }

  Map<Item.Hold, Long> holds() {
    Map<Item.Hold, Long> holds = new HashMap<>();
    String after = "0-0";
    while (after != null) {
      Reply reply = context.run(HOLDS, new Args().add(after));
      reply.get(0).asList().forEach(hold -> holds.merge(hold(hold), 1L, Long::sum));
      after = reply.get(1).isNil() ? null : reply.get(1).asText();
    }
    return holds;
  }

  private static Optional<byte[]> payloadIn(ItemPage page, Item wanted) {
    return page.items().stream()
        .filter(item -> item.id().equals(wanted.id()))
        .findFirst()
        .map(Item::payload);
  }

  private static int indexOfPlace(List<Place> places, String cursor) {
    for (int i = 0; i < places.size(); i++) {
      String prefix = places.get(i) + " ";
      if (cursor.startsWith(prefix)
          && places.get(i).hasPosition(cursor.substring(prefix.length()))) {
        return i;
      }
    }
    throw StyleErrors.badCursor();
  }

  private ItemPage read(Place place, String position, int limit, int payloadBytes) {
    return read(place, position, limit, payloadBytes, false);
  }

  private ItemPage read(
      Place place, String position, int limit, int payloadBytes, boolean newestFirst) {
    Args args = new Args().add(place.name()).add(position).add(limit).add(payloadBytes);
    Reply reply = context.run(SCAN, args.add(newestFirst));
    return new ItemPage(
        reply.get(0).asList().stream().map(row -> item(place, row)).toList(),
        reply.get(1).isNil() ? null : reply.get(1).asText());
  }

  private Item item(Place place, Reply row) {
    Reply past = row.get(5);
    return new Item(
        Tasks.idOfDigest(row.get(0)),
        place.state,
        row.get(1).asBytes(),
        row.get(2).asInt(),
        Tasks.startingAt(row.get(3)),
        null,
        past.isNil() ? 0 : past.get(0).asInt(),
        past.isNil() ? 0 : past.get(1).asInt(),
        row.get(6).isNil() ? null : hold(row.get(6)),
        past.isNil() ? null : past.failureAt(2),
        place + " " + row.get(4).asText());
  }

  private Item.Hold hold(Reply hold) {
    Instant since = hold.get(1).asInstant();
    return new Item.Hold(
        hold.get(0).asText(),
        since,
        hold.get(2).isNil() ? since.plus(outsideLease) : hold.get(2).asInstant());
  }
}
