package dev.sluice.reliable.internal;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.sluice.api.QueueFullException;
import dev.sluice.api.tenants.Tenants;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Checks a large push of several tenants' jobs against every depth, before any of it is stored. */
record RoomCheck(QueueContext context) {
  private static final Script CHECK_ROOM = Script.load(RoomCheck.class, "tenants/check-room");

  void require(List<Outgoing> items) {
    try {
      requireForAll(items);
    } catch (QueueFullException e) {
      // Duplicates need no room, but looking for them is worth its cost only now.
      requireForAll(withFreeIds(items));
    }
  }

  private void requireForAll(List<Outgoing> items) {
    Map<String, Long> counts =
        items.stream()
            .collect(
                groupingBy(item -> item.options().tenant().orElse(Tenants.NO_TENANT), counting()));
    for (List<String> tenants : pagesOf(List.copyOf(counts.keySet()))) {
      Args args = new Args().add(context.name()).add(items.size());
      tenants.forEach(tenant -> args.add(tenant).add(counts.getOrDefault(tenant, 0L)));
      context.run(CHECK_ROOM, args);
    }
  }

  private List<Outgoing> withFreeIds(List<Outgoing> items) {
    List<Outgoing> free = new ArrayList<>();
    for (List<Outgoing> page : pagesOf(items)) {
      Args ids = new Args();
      page.forEach(item -> ids.add(item.id()));
      Reply records = context.link().readHash(context.key("jobs"), ids);
      IntStream.range(0, page.size())
          .filter(i -> records.get(i).isNil())
          .forEach(i -> free.add(page.get(i)));
    }
    return free;
  }

  private static <T> List<List<T>> pagesOf(List<T> all) {
    return IntStream.iterate(0, from -> from < all.size(), from -> from + Exchange.MAX_ITEMS)
        .mapToObj(from -> all.subList(from, Math.min(all.size(), from + Exchange.MAX_ITEMS)))
        .toList();
  }
}
