package dev.sluice.dashboard.internal.pages;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.items.Items;
import dev.sluice.dashboard.internal.items.PayloadEditor;
import dev.sluice.dashboard.internal.items.Payloads;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import dev.sluice.dashboard.internal.web.Templates;
import dev.sluice.dashboard.internal.web.Urls;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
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

  private record Correction(String api, String payload, String note, Instant asOf) {}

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
      Item.@Nullable Failure failure,
      @Nullable Correction correction) {}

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
    Item item = Payloads.cut(found, SHOWN_TEXT_BYTES);
    Optional<String> text = ItemJson.textOf(item);
    Optional<String> json = text.flatMap(Payloads::prettyJson);
    byte[] shown =
        text.isPresent() ? item.payload() : Payloads.cut(item, SHOWN_BINARY_BYTES).payload();
    Urls urls = request.urls();
    return new Templates.View(
        "item",
        "queues",
        id + " · " + admin.name(),
        "",
        false,
        new Model(
            admin.name(),
            backUrl(request, item),
            id,
            item.state().label(),
            Words.state(item.state()),
            Action.on(item, urls, admin.name()),
            facts(item, services.sampler().now()),
            item.options().headers(),
            json.isPresent() ? "JSON" : text.isPresent() ? "text" : binaryFormat(item),
            json.or(() -> text).orElseGet(() -> Payloads.hexDump(shown)),
            Words.bytes(item.size()),
            shown.length < item.size()
                ? "These are the first " + Words.bytes(shown.length) + "."
                : "",
            found.isCut()
                ? Urls.with(
                    urls.queue(admin.name()) + "/item", "id", id, "back", request.query("back"))
                : "",
            Urls.with(urls.api(admin.name(), "payload"), "id", id),
            item.failure(),
            correction(request, admin, item)));
  }

  /** Its words are also the payload's CSS classes. */
  private static String binaryFormat(Item item) {
    return ItemJson.wrappingOf(item).map(wrapping -> wrapping + " binary").orElse("binary");
  }

  /** Only a query is taken from the request, so the link can't lead out of the queue's page. */
  private static String backUrl(Request request, Item item) {
    String back = request.query("back");
    return (back.matches("[\\w%.=&-]+")
            ? request.urls().queue(request.name()) + "?" + back
            : request.urls().queue(request.name(), item.state()))
        + "#items";
  }

  private @Nullable Correction correction(Request request, QueueAdmin admin, Item shown) {
    if (shown.state() != State.DEAD || shown.isCut()) {
      return null;
    }
    byte[] stored =
        services.items().redacts() ? Items.dead(admin, shown.id()).payload() : shown.payload();
    PayloadEditor editor = new PayloadEditor(services.items(), admin.name(), stored);
    // A later failure means that someone has requeued the item since this page was read.
    Instant asOf = shown.failure() == null ? services.sampler().now() : shown.failure().at();
    return editor
        .text()
        .map(
            text ->
                new Correction(
                    request.urls().api(admin.name(), "correct"), text, editor.note(), asOf))
        .orElse(null);
  }

  private static List<Fact> facts(Item item, Instant now) {
    List<Fact> facts = new ArrayList<>();
    BiConsumer<String, String> text = (label, value) -> facts.add(new Fact(label, value, null));
    BiConsumer<String, Instant> time =
        (label, at) -> facts.add(new Fact(label, Words.relative(at, now), Words.time(at)));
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
