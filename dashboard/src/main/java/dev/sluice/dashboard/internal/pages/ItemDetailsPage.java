package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.items.Payloads;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One item. A large payload stays in Redis until someone asks for more of it. */
final class ItemDetailsPage {
  private static final int SHOWN_TEXT_BYTES = 256 * 1024;
  private static final int SHOWN_BINARY_BYTES = 16 * 1024;

  private record Fact(String label, String text, @Nullable String exact) {}

  private record Model(
      String name,
      String url,
      String id,
      String state,
      String stateWords,
      List<Action> actions,
      List<Fact> facts,
      Map<String, String> headers,
      String format,
      String payload,
      String size,
      String cutNote,
      String moreUrl,
      String downloadUrl,
      Item.@Nullable Failure failure) {}

  private final Services services;

  ItemDetailsPage(Services services) {
    this.services = services;
  }

  void addTo(Router router, Templates templates) {
    router.get("/queues/{name}/item", templates.page(this::view));
  }

  private Templates.View view(Request request) {
    QueueAdmin admin = services.admin(request);
    String id = request.query("id");
    Item found =
        Optional.ofNullable(Filter.of(request).state())
            .filter(state -> !services.items().redacts())
            .flatMap(state -> services.items().preview(admin, id, state))
            .filter(preview -> !preview.isCut() || preview.size() > SHOWN_TEXT_BYTES)
            .orElseGet(() -> services.items().whole(admin, id));
    Item item = cut(found, SHOWN_TEXT_BYTES);
    Optional<String> text = ItemJson.textOf(item);
    Optional<String> json = text.flatMap(Payloads::prettyJson);
    byte[] shown = text.isPresent() ? item.payload() : cut(item, SHOWN_BINARY_BYTES).payload();
    Urls urls = request.urls();
    return new Templates.View(
        "item",
        "queues",
        id + " · " + admin.name(),
        "",
        false,
        new Model(
            admin.name(),
            urls.queue(admin.name(), item.state()),
            id,
            item.state().label(),
            Words.state(item.state()),
            Action.on(item, urls, admin.name()),
            facts(item, services.sampler().now()),
            item.options().headers(),
            json.isPresent() ? "JSON" : text.isPresent() ? "text" : "binary",
            json.or(() -> text).orElseGet(() -> Payloads.hexDump(shown)),
            Words.bytes(item.size()),
            shown.length < item.size()
                ? "These are the first " + Words.bytes(shown.length) + "."
                : "",
            found.isCut() ? Urls.with(urls.queue(admin.name()) + "/item", "id", id) : "",
            Urls.with(urls.api(admin.name(), "payload"), "id", id),
            item.failure()));
  }

  private static Item cut(Item item, int bytes) {
    return item.payload().length <= bytes
        ? item
        : item.withPayload(Arrays.copyOf(item.payload(), bytes), item.size());
  }

  private static List<Fact> facts(Item item, Instant now) {
    List<Fact> facts = new ArrayList<>();
    BiConsumer<String, String> text = (label, value) -> facts.add(new Fact(label, value, null));
    BiConsumer<String, Instant> time =
        (label, at) ->
            facts.add(new Fact(label, Words.relative(at, now), Moment.of(at, now).exact()));
    PushOptions options = item.options();
    Optional.ofNullable(item.enqueuedAt()).ifPresent(at -> time.accept("Pushed", at));
    options.dueAt().ifPresent(at -> time.accept("Due", at));
    options.expiry().ifPresent(left -> time.accept("Expires", now.plus(left)));
    if (options.priority() != 0) {
      text.accept("Priority", Integer.toString(options.priority()));
    }
    options.group().ifPresent(group -> text.accept("Group", group));
    options.blocks().ifPresent(blocks -> text.accept("Blocks", blocks.toString()));
    text.accept("Failed attempts", Words.number(item.failures()));
    text.accept("Lost leases", Words.number(item.lostLeases()));
    Optional.ofNullable(item.failure())
        .ifPresent(failure -> time.accept("Last failure", failure.at()));
    Item.Hold hold = item.hold();
    if (hold != null) {
      text.accept("Held by", hold.consumer());
      text.accept("Held for", Words.span(Duration.between(hold.since(), now)));
      time.accept(hold.leaseEnd().isAfter(now) ? "Lease ends" : "Lease ended", hold.leaseEnd());
    }
    return facts;
  }
}
