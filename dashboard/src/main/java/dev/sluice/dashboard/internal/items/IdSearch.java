package dev.sluice.dashboard.internal.items;

import dev.sluice.api.ConflictException;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.core.Queues;
import java.util.ArrayList;
import java.util.List;

/**
 * The items that have one id, in any queue.
 *
 * @param unreadable the queues that could not be searched
 */
public record IdSearch(List<IdSearch.Match> matches, List<String> unreadable) {
  /** An item as users may see it, with the name of its queue. */
  public record Match(String queue, Item item) {}

  /** Asks every queue. */
  public static IdSearch run(Queues queues, Items items, String id) {
    List<Match> matches = new ArrayList<>();
    List<String> unreadable = new ArrayList<>();
    for (String name : queues.names()) {
      try {
        queues
            .admin(name)
            .item(id)
            .map(item -> items.redact(name, item))
            .ifPresent(
                item -> matches.add(new Match(name, Payloads.cut(item, QueueAdmin.PREVIEW_BYTES))));
      } catch (ConflictException
          | WrongTypeException
          | NotFoundException
          | IllegalArgumentException e) {
        unreadable.add(name);
      }
    }
    return new IdSearch(matches, unreadable);
  }
}
