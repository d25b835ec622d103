package dev.sluice.list;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.core.spi.StyledQueue;
import dev.sluice.list.internal.ListStore;
import dev.sluice.list.internal.OtherList;
import dev.sluice.list.internal.PlainList;

/**
 * A queue that is a plain Redis list, at most once or at least once as its subclass says. The key
 * is the queue's name and the elements are raw payloads, so any Redis client can be the other side.
 *
 * @param <T> the type of the payloads
 */
public abstract class ListQueue<T> extends StyledQueue<T> {
  private final PlainList list;

  /** Not API: it is for Sluice's own styles, and may change in any release. */
  protected ListQueue(ListStore store, QueueAdmin admin, Codec<T> codec, QueueOptions options) {
    super(store.list().context(), store, admin, codec, options);
    this.list = store.list();
  }

  /** The list's key in Redis: the namespace and the name. */
  public final String key() {
    return list.key();
  }

  /** The processor that this handle uses. */
  public final Processor processor() {
    return list.processor();
  }

  /**
   * Changes the ends that this handle uses, from any thread and while workers run. Redis records
   * them, so that the dashboard and the command use them too.
   */
  public final void setProcessor(Processor processor) {
    list.setProcessor(processor);
  }

  /**
   * Makes this handle use the ends that Redis has on record, also when another process changes
   * them. Without this, a handle uses its own processor and records that.
   */
  public final void followRecordedProcessor() {
    list.followRecordedEnds();
  }

  /** How many items are ready. */
  public final long count() {
    return list.count();
  }

  /** Deletes every item, and returns how many. */
  public final long purge() {
    return admin().purge();
  }

  /**
   * Moves the items of another list into this one, and returns how many. It goes in atomic steps of
   * up to 1,000, so after an error each item is in one of the two lists, and another call goes on.
   *
   * @param source the list's name in this namespace; on a Cluster it must share the queue's slot,
   *     as {@code {queue}:suffix} does
   * @throws IllegalArgumentException if the source is this queue, or in another Cluster slot
   */
  public final long concat(String source) {
    return list.concat(OtherList.of(list.context(), "concat source", source));
  }

  /**
   * Whether this handle's pushes and concats also publish the number of new items on {@code
   * redisQueue/KEY}. Sluice's own consumers don't need that. Default: false.
   */
  public final void setNotifying(boolean notifying) {
    list.setNotifying(notifying);
  }

  /**
   * Calls the listener for each message on {@code redisQueue/KEY}, and whenever some may have been
   * missed: once it is subscribed, and after a reconnect. It must not block.
   */
  public final Listening onNotification(Runnable listener) {
    requireNonNull(listener, "listener");
    return list.context().link().subscribe(list.channel(), message -> listener.run())::close;
  }
}
