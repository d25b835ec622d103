package dev.sluice.durable;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Delivery;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.WrongTypeException;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.durable.internal.DurableStyle;
import dev.sluice.list.ListQueue;
import dev.sluice.list.internal.PlainList;
import java.util.List;

/**
 * A plain list that delivers each item at least once. A pull moves the item into its consumer's
 * holding list, where it stays until it is acknowledged; if its lease ends first, it is served
 * next. A failed item is pushed again at once, until it is dead.
 *
 * @param <T> the type of the payloads
 */
public final class DurableQueue<T> extends ListQueue<T> {
  private final DurableStore store;
  private final Codec<T> codec;
  private final QueueOptions options;

  private DurableQueue(DurableStore store, Codec<T> codec, QueueOptions options) {
    super(store, new DurableAdmin(store.list()), codec, options);
    this.store = store;
    this.codec = codec;
    this.options = options;
  }

  /** Opens the queue with {@link Processor#FIFO}. The list may be one that exists already. */
  public static <T> DurableQueue<T> open(Redis redis, String name, Codec<T> codec) {
    return open(redis, name, codec, QueueOptions.defaults());
  }

  /**
   * The same as {@link #open(Redis, String, Codec)}, with options.
   *
   * @throws ConflictException if the queue has another style or a newer format
   * @throws WrongTypeException if another kind of Redis value has its name
   */
  public static <T> DurableQueue<T> open(
      Redis redis, String name, Codec<T> codec, QueueOptions options) {
    requireNonNull(codec, "codec");
    requireNonNull(options, "options");
    QueueContext context = new DurableStyle().openContext(redis, name);
    return new DurableQueue<>(
        new DurableStore(new PlainList(context, Processor.FIFO)), codec, options);
  }

  /**
   * Opens the queue with a processor, such as {@link Processor#MIRRORED_FIFO} for a list that other
   * programs fill with {@code RPUSH}, and records its ends.
   */
  public static <T> DurableQueue<T> open(
      Redis redis, String name, Codec<T> codec, QueueOptions options, Processor processor) {
    requireNonNull(processor, "processor");
    DurableQueue<T> queue = open(redis, name, codec, options);
    queue.setProcessor(processor);
    return queue;
  }

  /**
   * Opens the queue, and first makes it durable if it is a FIFO or LIFO one. Its items and their
   * order stay, and the handle {@linkplain #followRecordedProcessor follows the recorded ends}. It
   * is safe to call at every start.
   *
   * <p>A {@link dev.sluice.list.ListProducer} goes on pushing. Handles of the earlier style get a
   * {@link ConflictException} from then on.
   */
  public static <T> DurableQueue<T> takeOver(
      Redis redis, String name, Codec<T> codec, QueueOptions options) {
    requireNonNull(codec, "codec");
    requireNonNull(options, "options");
    new DurableStyle().takeOver(redis, name);
    DurableQueue<T> queue = open(redis, name, codec, options);
    queue.followRecordedProcessor();
    return queue;
  }

  /**
   * Reads back what this consumer holds, in the order of its claims, and renews the leases. With a
   * {@linkplain QueueOptions#withConsumerName stable name}, that includes what it held before a
   * restart, unless another consumer has recovered it.
   *
   * <p>A restart counts as a lost lease for the first item, so that one which crashes its consumer
   * each time ends up dead.
   */
  public List<Delivery<T>> readBack() {
    return deliver(store.readBack(consumerId(), options, this::report));
  }

  /**
   * A handle on this queue whose pulls move items to a list of your choice, and leave them there.
   * The two handles share their processor.
   *
   * @param destination see {@link Stage#setDestination}
   */
  public Stage<T> into(String destination) {
    return Stage.of(store.list(), admin(), destination, codec, options);
  }
}
