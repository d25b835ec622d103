package dev.sluice.api.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.internal.TextSearch;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Which items to list or change: those of one state, narrowed by each further call. Immutable. */
public final class Selection {
  private final State state;
  private final @Nullable Set<String> ids;
  private final Predicate<Item> test;
  private final boolean narrowed;
  private final boolean readsPayloads;

  private Selection(
      State state,
      @Nullable Set<String> ids,
      Predicate<Item> test,
      boolean narrowed,
      boolean readsPayloads) {
    this.state = requireNonNull(state, "state");
    this.ids = ids;
    this.test = test;
    this.narrowed = narrowed;
    this.readsPayloads = readsPayloads;
  }

  /** Every item in a state. */
  public static Selection of(State state) {
    return new Selection(state, null, item -> true, false, false);
  }

  /** Only the items with these ids. An empty collection selects nothing. */
  public Selection withIds(Collection<String> ids) {
    Set<String> wanted = Collections.unmodifiableSet(new LinkedHashSet<>(ids));
    return new Selection(
        state, wanted, test.and(item -> wanted.contains(item.id())), true, readsPayloads);
  }

  /** Only the items that one consumer holds. */
  public Selection heldBy(String consumer) {
    requireNonNull(consumer, "consumer");
    return where(item -> item.hold() != null && item.hold().consumer().equals(consumer));
  }

  /**
   * Only the items whose id, payload or error holds this text, in any letter case. It is also found
   * where a payload spells it with JSON's escapes.
   */
  public Selection matching(String text) {
    TextSearch search = new TextSearch(text);
    return wherePayload(
        item ->
            search.isIn(item.id())
                || (item.failure() != null && search.isIn(item.failure().error()))
                || search.isInAnySpelling(new String(item.payload(), UTF_8)));
  }

  /**
   * Only the items that pass a test, which may see their payloads cut. Testing {@link Item#token}
   * keeps an action off an item that has been claimed again since it was listed.
   */
  public Selection where(Predicate<Item> test) {
    return new Selection(state, ids, this.test.and(test), true, readsPayloads);
  }

  /** Only the items that pass a test, which sees their whole payloads. */
  public Selection wherePayload(Predicate<Item> test) {
    return new Selection(state, ids, this.test.and(test), true, true);
  }

  /** The state that the items are in. */
  public State state() {
    return state;
  }

  /** The ids, if it is narrowed to some. */
  public Optional<Set<String>> ids() {
    return Optional.ofNullable(ids);
  }

  /** Whether it is every item of its state. */
  public boolean isWholeState() {
    return !narrowed;
  }

  /** Whether {@link #includes} needs whole payloads. */
  public boolean readsPayloads() {
    return readsPayloads;
  }

  /** Whether an item is among the selected. */
  public boolean includes(Item item) {
    boolean inState =
        item.state() == state || (state == State.IN_FLIGHT && item.state() == State.STUCK);
    return inState && test.test(item);
  }

  /** Only the items of this tenant, or for an empty name those with no tenant. */
  public Selection ofTenant(String tenant) {
    requireNonNull(tenant, "tenant");
    return where(item -> item.options().tenant().orElse("").equals(tenant));
  }
}
