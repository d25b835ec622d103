package dev.sluice.dashboard.internal.routes;

import dev.sluice.api.Codec;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.ItemPage;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.dashboard.internal.ItemJson;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.ErrorGroups;
import dev.sluice.dashboard.internal.items.Filter;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The API's routes that list, change and add items. */
final class ItemApi {
  private static final int MAX_LIMIT = 1000;
  private static final int IDS_IN_AUDIT = 5;

  private record Listing(List<ItemJson> items, @Nullable String nextCursor) {}

  private record Count(long count, @Nullable String nextCursor) {}

  private record Pushed(long changed, String message, String id, boolean duplicate) {}

  private final Services services;

  ItemApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    router.json(
        "/api/queues/{name}/items",
        List.of("state", "q", "error", "heldBy", "cursor", "limit"),
        this::list);
    router.json(
        "/api/queues/{name}/count",
        List.of("state", "q", "error", "heldBy", "cursor"),
        this::count);
    router.json("/api/queues/{name}/errors", request -> ErrorGroups.of(services.admin(request)));
    router.json("/api/queues/{name}/item", List.of("id"), request -> ItemJson.of(item(request)));
    router.api("/api/queues/{name}/payload", List.of("id"), this::download);
    router.post(
        "/api/queues/{name}/requeue",
        request -> change(request, "requeue", "Requeued", Filter::states, QueueAdmin::requeue));
    router.post(
        "/api/queues/{name}/delete",
        request ->
            change(request, "delete", "Deleted", Filter::statesToDelete, QueueAdmin::delete));
    router.post("/api/queues/{name}/push", this::push);
  }

  private Listing list(Request request) {
    ItemPage page =
        services
            .items()
            .page(
                services.admin(request),
                Filter.of(request),
                request.query("cursor"),
                request.number("limit", 100, MAX_LIMIT));
    return new Listing(page.items().stream().map(ItemJson::of).toList(), page.nextCursor());
  }

  private Count count(Request request) {
    QueueAdmin admin = services.admin(request);
    Filter filter = Filter.of(request);
    if (!filter.isNarrowed()) {
      return new Count(filter.states().stream().mapToLong(admin.stats()::count).sum(), null);
    }
    ItemPage page = services.items().page(admin, filter, request.query("cursor"), MAX_LIMIT);
    return new Count(page.items().size(), page.nextCursor());
  }

  private Item item(Request request) {
    if (request.query("id").isEmpty()) {
      throw HttpError.badRequest("Name the item with ?id=");
    }
    return services.items().whole(services.admin(request), request.query("id"));
  }

  private void download(Request request) {
    Item item = item(request);
    request.attachment(item.id() + ".bin", "application/octet-stream");
    request.http().result(item.payload());
  }

  private void change(
      Request request,
      String action,
      String verb,
      Function<Filter, List<State>> order,
      BiFunction<QueueAdmin, Selection, Long> change)
      throws IOException {
    QueueAdmin admin = services.admin(request);
    Body body = request.body("state", "ids", "versions", "q", "error", "heldBy", "claimedBefore");
    Filter filter = Filter.of(body);
    Optional<List<String>> ids = body.texts("ids");
    Predicate<Item> unmoved = unmoved(body);
    String items = filter.noun() + "s" + filter.conditions() + ids.map(ItemApi::some).orElse("");
    long changed = 0;
    for (State state : order.apply(filter)) {
      Selection selection = services.items().select(admin.name(), filter, state);
      selection = ids.map(selection::withIds).orElse(selection);
      // A selection that stays whole lets a style take its fast path.
      boolean held = state == State.IN_FLIGHT || state == State.STUCK;
      Selection chosen =
          held || ids.isPresent() || body.texts("versions").isPresent()
              ? selection.where(unmoved)
              : selection;
      changed += services.inSteps(request, action, items, () -> change.apply(admin, chosen));
    }
    String message = verb + " " + Words.count(changed, filter.noun()) + filter.conditions();
    services.record(request, action, message + ids.map(ItemApi::some).orElse(""));
    long left = ids.map(List::size).orElse(0) - changed;
    request.json(
        Map.of(
            "changed",
            changed,
            "message",
            left > 0
                ? message
                    + ". Left "
                    + Words.count(left, "item")
                    + " alone: moved on, or already there"
                : message));
  }

  /** Keeps a page that has gone stale off the items that were claimed after it was read. */
  private static Predicate<Item> unmoved(Body body) {
    Optional<Set<String>> versions = body.texts("versions").map(Set::copyOf);
    Instant seenAt = body.time("claimedBefore").orElse(Instant.MAX);
    return item ->
        (item.hold() == null || !item.hold().since().isAfter(seenAt))
            && versions.map(seen -> seen.contains(ItemJson.versionOf(item))).orElse(true);
  }

  private static String some(List<String> ids) {
    return ids.stream()
        .limit(IDS_IN_AUDIT)
        .collect(Collectors.joining(", ", " of: ", ids.size() > IDS_IN_AUDIT ? ", …" : ""));
  }

  private void push(Request request) throws IOException {
    QueueAdmin admin = services.admin(request);
    Body body =
        request
            .body(
                "payload",
                "payloadBase64",
                "id",
                "headers",
                "delay",
                "dueAt",
                "expiry",
                "priority",
                "group",
                "front",
                "firstBlock",
                "lastBlock")
            .withoutNulls();
    byte[] payload = payload(body);
    PushResult result =
        services
            .queues()
            .open(admin.name(), admin.style(), Codec.bytes())
            .push(payload, options(body));
    String message =
        result.duplicate()
            ? "Pushed nothing: the queue already has item " + result.id()
            : "Pushed 1 item" + (result.id().isEmpty() ? "" : ": " + result.id());
    services.record(request, "push", message);
    request.json(new Pushed(result.duplicate() ? 0 : 1, message, result.id(), result.duplicate()));
  }

  private static byte[] payload(Body body) {
    Optional<String> base64 = body.text("payloadBase64");
    if (base64.isPresent() == body.text("payload").isPresent()) {
      throw HttpError.badRequest("The body needs either \"payload\" or \"payloadBase64\"");
    }
    try {
      return base64
          .map(Base64.getDecoder()::decode)
          .orElseGet(() -> Codec.string().encode(body.required("payload")));
    } catch (IllegalArgumentException e) {
      throw HttpError.badRequest("\"payloadBase64\" is not Base64: " + e.getMessage());
    }
  }

  private static PushOptions options(Body body) {
    PushOptions options =
        body.flag("front") ? PushOptions.defaults().toFront() : PushOptions.defaults();
    options = body.text("id").map(options::withId).orElse(options);
    options = body.duration("delay").map(options::withDelay).orElse(options);
    if (body.text("delay").isPresent() && body.text("dueAt").isPresent()) {
      throw HttpError.badRequest("Give \"delay\" or \"dueAt\", not both");
    }
    options = body.time("dueAt").map(options::withDueAt).orElse(options);
    options = body.duration("expiry").map(options::withExpiry).orElse(options);
    options = body.smallNumber("priority").map(options::withPriority).orElse(options);
    options = body.text("group").map(options::withGroup).orElse(options);
    for (Map.Entry<String, String> header : body.textsByName("headers").entrySet()) {
      options = options.withHeader(header.getKey(), header.getValue());
    }
    if (body.number("firstBlock").isEmpty() && body.number("lastBlock").isEmpty()) {
      return options;
    }
    long first = body.number("firstBlock").orElseThrow(() -> Body.missing("firstBlock"));
    return options.withBlocks(first, body.number("lastBlock").orElse(first));
  }
}
