package dev.sluice.core.spi;

import dev.sluice.api.DeadJobListener;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * What a consumer can't tell from its own outcomes about which items a call made dead. It is for
 * the {@link DeadJobListener}s.
 *
 * @param unasked the items that died with no {@code DEAD} outcome, as of their last lost lease
 * @param spared the ids of items that had a {@code DEAD} outcome but ended in another way, as
 *     cancelled ones do
 */
public record Deaths(List<Death> unasked, Set<String> spared) {
  /** Exactly the items with a {@code DEAD} outcome died. */
  public static final Deaths NONE = new Deaths(List.of(), Set.of());

  /**
   * One dead item.
   *
   * @param id its id; empty if items have none
   * @param payload the stored bytes
   * @param isCut whether those are only the beginning, and the admin has the whole
   * @param headers the headers that it was pushed with
   * @param error why it is dead
   */
  @SuppressWarnings("ArrayRecordComponent") // Payloads can be large, so they are not copied.
  public record Death(
      String id, byte[] payload, boolean isCut, Map<String, String> headers, String error) {

    /** An item with its whole payload and no headers. */
    public Death(String id, byte[] payload, String error) {
      this(id, payload, false, Map.of(), error);
    }
  }

  /**
   * Reads what the Lua include {@code deaths} gives.
   *
   * @param reader is given the style's description of an item, and its error
   */
  public static Deaths read(Reply reply, BiFunction<Reply, String, Death> reader) {
    if (reply.isNil()) {
      return NONE;
    }
    return new Deaths(
        reply.get(0).asList().stream()
            .map(death -> reader.apply(death.get(1), death.get(0).asText()))
            .toList(),
        reply.get(1).asList().stream().map(Reply::asText).collect(Collectors.toSet()));
  }
}
