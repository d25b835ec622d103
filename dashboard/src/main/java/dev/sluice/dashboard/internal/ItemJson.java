package dev.sluice.dashboard.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.sluice.api.BlockRange;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.codec.Wrapping;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An item in the API, with the field names of an export. Its payload is either text or Base64. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ItemJson(
    String id,
    String state,
    String version,
    @Nullable String payload,
    @Nullable String payloadBase64,
    @Nullable String wrapping,
    int size,
    boolean cut,
    Map<String, String> headers,
    int priority,
    @Nullable String group,
    @Nullable String tenant,
    @Nullable Long firstBlock,
    @Nullable Long lastBlock,
    @Nullable Instant enqueuedAt,
    @Nullable Instant dueAt,
    int failures,
    int lostLeases,
    @Nullable String heldBy,
    @Nullable Instant claimedAt,
    @Nullable Instant leaseEnd,
    @Nullable String error,
    @Nullable String stackTrace,
    @Nullable Instant failedAt) {

  /** The JSON for an item. */
  public static ItemJson of(Item item) {
    String text = textOf(item).orElse(null);
    PushOptions options = item.options();
    Optional<Item.Hold> hold = Optional.ofNullable(item.hold());
    Optional<Item.Failure> failure = Optional.ofNullable(item.failure());
    return new ItemJson(
        item.id(),
        item.state().label(),
        versionOf(item),
        text,
        text == null ? Base64.getEncoder().encodeToString(item.payload()) : null,
        wrappingOf(item).orElse(null),
        item.size(),
        item.isCut(),
        options.headers(),
        options.priority(),
        options.group().orElse(null),
        options.tenant().orElse(null),
        options.blocks().map(BlockRange::first).orElse(null),
        options.blocks().map(BlockRange::last).orElse(null),
        item.enqueuedAt(),
        options.dueAt().orElse(null),
        item.failures(),
        item.lostLeases(),
        hold.map(Item.Hold::consumer).orElse(null),
        hold.map(Item.Hold::since).orElse(null),
        hold.map(Item.Hold::leaseEnd).orElse(null),
        failure.map(Item.Failure::error).orElse(null),
        failure.map(Item.Failure::stackTrace).orElse(null),
        failure.map(Item.Failure::at).orElse(null));
  }

  /**
   * Changes when the item moves to another state or is claimed again. A token may hold the payload,
   * so it is hashed.
   */
  public static String versionOf(Item item) {
    String place =
        item.hold() == null ? item.state().label() : item.hold().consumer() + "\n" + item.token();
    return Digest.of((item.id() + "\n" + place).getBytes(UTF_8));
  }

  /** "encrypted" or "compressed", if one of Sluice's codecs made the payload so. */
  public static Optional<String> wrappingOf(Item item) {
    return wrappingOf(item.payload());
  }

  /** The same for any bytes. */
  public static Optional<String> wrappingOf(byte[] payload) {
    return Optional.of(Wrapping.of(payload))
        .filter(wrapping -> wrapping != Wrapping.NONE)
        .map(wrapping -> wrapping.name().toLowerCase(Locale.ROOT));
  }

  /** The payload as text, unless it is not UTF-8 or holds control characters. */
  public static Optional<String> textOf(Item item) {
    return textOf(item.payload(), !item.isCut());
  }

  /** The same for a payload's bytes, or unless {@code whole} for their beginning. */
  public static Optional<String> textOf(byte[] payload, boolean whole) {
    CharBuffer text = CharBuffer.allocate(payload.length);
    // A cut payload may end in the middle of a character.
    if (UTF_8.newDecoder().decode(ByteBuffer.wrap(payload), text, whole).isError()) {
      return Optional.empty();
    }
    return Optional.of(text.flip().toString())
        .filter(all -> all.chars().noneMatch(c -> c < ' ' && c != '\n' && c != '\r' && c != '\t'));
  }
}
