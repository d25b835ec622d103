package dev.sluice.list;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.WrongTypeException;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.list.internal.FifoStyle;
import dev.sluice.list.internal.ListAdmin;
import dev.sluice.list.internal.PlainList;
import dev.sluice.list.internal.PoppingStore;

/**
 * A plain list that delivers each item at most once, oldest first. A pull removes the item, so a
 * crash loses what the consumer holds.
 *
 * @param <T> the type of the payloads
 */
public final class FifoQueue<T> extends ListQueue<T> {
  private FifoQueue(PlainList list, Codec<T> codec, QueueOptions options) {
    super(new PoppingStore(list, null), new ListAdmin(list), codec, options);
  }

  /** Opens the queue with {@link Processor#FIFO}. The list may be one that exists already. */
  public static <T> FifoQueue<T> open(Redis redis, String name, Codec<T> codec) {
    return open(redis, name, codec, QueueOptions.defaults());
  }

  /**
   * The same as {@link #open(Redis, String, Codec)}, with options.
   *
   * @throws ConflictException if the queue has another style or a newer format
   * @throws WrongTypeException if another kind of Redis value has its name
   */
  public static <T> FifoQueue<T> open(
      Redis redis, String name, Codec<T> codec, QueueOptions options) {
    requireNonNull(codec, "codec");
    requireNonNull(options, "options");
    QueueContext context = new FifoStyle().openContext(redis, name);
    return new FifoQueue<>(new PlainList(context, Processor.FIFO), codec, options);
  }

  /**
   * Opens the queue with a processor, such as {@link Processor#MIRRORED_FIFO} for a list that other
   * programs fill with {@code RPUSH}, and records its ends.
   */
  public static <T> FifoQueue<T> open(
      Redis redis, String name, Codec<T> codec, QueueOptions options, Processor processor) {
    requireNonNull(processor, "processor");
    FifoQueue<T> queue = open(redis, name, codec, options);
    queue.setProcessor(processor);
    return queue;
  }
}
