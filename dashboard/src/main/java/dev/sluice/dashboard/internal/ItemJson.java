package dev.sluice.dashboard;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.sluice.api.BlockRange;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An item in the API. It has either a text payload or a Base64 one. */
@JsonInclude(JsonInclude.Include.NON_NULL)
record ItemJson(
    String id,
    String state,
    String version,
    @Nullable String payload,
    @Nullable String payloadBase64,
    int size,
    boolean cut,
    Map<String, String> headers,
    int priority,
    @Nullable String group,
    @Nullable BlockRange blocks,
    @Nullable Instant enqueuedAt,
    @Nullable Instant dueAt,
    int failures,
    int lostLeases,
    Item.@Nullable Hold hold,
    Item.@Nullable Failure failure) {

  static ItemJson of(Item item) {
    String text = Payloads.text(item).orElse(null);
    PushOptions options = item.options();
    return new ItemJson(
        item.id(),
        item.state().label(),
        Items.version(item),
        text,
        text == null ? Base64.getEncoder().encodeToString(item.payload()) : null,
        item.size(),
        item.isCut(),
        options.headers(),
        options.priority(),
        options.group().orElse(null),
        options.blocks().orElse(null),
        item.enqueuedAt(),
        options.dueAt().orElse(null),
        item.failures(),
        item.lostLeases(),
        item.hold(),
        item.failure());
  }
}
