package dev.sluice.dashboard.internal.pages;

import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.items.IdSearch;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.util.List;

/** The items with one id, in any queue. */
final class FindPage {
  private record Match(String queue, String queueUrl, ItemList.Row row) {}

  private record Model(String id, List<Match> matches, String unreadable) {}

  private final Services services;

  FindPage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/find", templates.page(this::view));
  }

  private Templates.View view(Request request) {
    String id = request.query("id");
    IdSearch search = search(id);
    // An id that was pasted from a log often brings a space along.
    if (search.matches().isEmpty() && !id.equals(id.strip())) {
      search = search(id.strip());
    }
    Urls urls = request.urls();
    List<Match> matches =
        search.matches().stream()
            .map(
                match ->
                    new Match(
                        match.queue(),
                        urls.queue(match.queue()),
                        ItemList.row(
                            match.item(), urls, match.queue(), "", services.sampler().now())))
            .toList();
    return new Templates.View(
        "find",
        "queues",
        "Find an item",
        "",
        false,
        new Model(id, matches, String.join(", ", search.unreadable())));
  }

  private IdSearch search(String id) {
    return id.isEmpty()
        ? new IdSearch(List.of(), List.of())
        : IdSearch.run(services.queues(), services.items(), id);
  }
}
