package dev.sluice.durable;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.list.ListQueue;
import dev.sluice.list.internal.OtherList;
import dev.sluice.list.internal.PlainList;
import dev.sluice.list.internal.PoppingStore;
import java.util.concurrent.atomic.AtomicReference;

/**
 * One stage of a pipeline, which moves each item to a named list exactly once and delivers it at
 * most once. The item stays in that list whatever its handler does, and after a crash too.
 *
 * @param <T> the type of the payloads
 */
public final class Stage<T> extends ListQueue<T> {
  private final PlainList list;
  private final AtomicReference<OtherList> destination;

  private Stage(
      PlainList list,
      QueueAdmin admin,
      AtomicReference<OtherList> destination,
      Codec<T> codec,
      QueueOptions options) {
    super(new PoppingStore(list, destination::get), admin, codec, options);
    this.list = list;
    this.destination = destination;
  }

  static <T> Stage<T> of(
      PlainList list, QueueAdmin admin, String destination, Codec<T> codec, QueueOptions options) {
    return new Stage<>(
        list, admin, new AtomicReference<>(checked(list, destination)), codec, options);
  }

  /** The name of the list that pulled items go to. */
  public String destination() {
    return requireNonNull(destination.get()).name();
  }

  /**
   * Changes where later pulls put their items, from any thread and while workers run.
   *
   * <p>While the name belongs to a queue that is not a list, pulls throw {@link ConflictException}
   * and move nothing.
   *
   * @param name a list's name in this namespace; on a Cluster it must share the queue's slot, as
   *     {@code {queue}:suffix} does
   * @throws IllegalArgumentException if the list is this queue, or in another Cluster slot
   */
  public void setDestination(String name) {
    destination.set(checked(list, name));
  }

  private static OtherList checked(PlainList list, String name) {
    return OtherList.of(list.context(), "destination", name);
  }
}
