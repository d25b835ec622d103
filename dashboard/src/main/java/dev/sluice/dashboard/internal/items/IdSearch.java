package dev.sluice.dashboard.internal.items;

import dev.sluice.api.ConflictException;
import dev.sluice.api.Feature;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.status.FinishedJob;
import dev.sluice.dashboard.internal.Services;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The items and finished jobs that have one id, in any queue, as users may see them.
 *
 * @param unreadable the queues that could not be searched
 */
public record IdSearch(
    List<IdSearch.Match> matches, List<IdSearch.Finished> finished, List<String> unreadable) {
  /** An item with the name of its queue. */
  public record Match(String queue, Item item) {}

  /** A finished job with the name of its queue. */
  public record Finished(String queue, FinishedJob job) {}

  /** Asks every queue. An empty id finds nothing. */
  public static IdSearch run(Services services, String id) {
    IdSearch found = new IdSearch(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (String name : id.isEmpty() ? List.<String>of() : services.queues().names()) {
      try {
        QueueAdmin admin = services.queues().admin(name);
        Optional<Item> item = services.items().whole(admin, id);
        if (item.isPresent()) {
          found.matches.add(new Match(name, Payloads.cut(item.get(), QueueAdmin.PREVIEW_BYTES)));
        } else if (admin.features().contains(Feature.STATUS)) {
          services
              .jobs()
              .finished(admin, id)
              .map(TrackedJobs::preview)
              .ifPresent(job -> found.finished.add(new Finished(name, job)));
        }
      } catch (ConflictException
          | WrongTypeException
          | NotFoundException
          | IllegalArgumentException e) {
        found.unreadable.add(name);
      }
    }
    return found;
  }

  /** Whether nothing has the id. */
  public boolean isEmpty() {
    return matches.isEmpty() && finished.isEmpty();
  }
}
