package dev.sluice.list;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.StyledQueue;
import dev.sluice.list.internal.ListAdmin;
import dev.sluice.list.internal.PushOnlyStore;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;

/**
 * Pushes to a list queue, and leaves it to the consumers whether that is a FIFO, LIFO or durable
 * one. It uses the ends that Redis has on record, and goes on working when a durable consumer takes
 * the queue over. Safe for any number of threads.
 *
 * @param <T> the type of the payloads
 */
public final class ListProducer<T> {
  private final Queue<T> queue;

  private ListProducer(PushOnlyStore store, Codec<T> codec, QueueOptions options) {
    this.queue =
        new StyledQueue<>(
            store.list().context(), store, new ListAdmin(store.list()), codec, options) {};
  }

  /** Opens the queue in the list style that it has. A new queue is a FIFO one. */
  public static <T> ListProducer<T> open(Redis redis, String name, Codec<T> codec) {
    return open(redis, name, codec, QueueOptions.defaults());
  }

  /**
   * The same as {@link #open(Redis, String, Codec)}, with options.
   *
   * @throws ConflictException if the queue is not a list, or has a newer format
   */
  public static <T> ListProducer<T> open(
      Redis redis, String name, Codec<T> codec, QueueOptions options) {
    requireNonNull(codec, "codec");
    requireNonNull(options, "options");
    return new ListProducer<>(new PushOnlyStore(redis, name), codec, options);
  }

  /** Stores one item. */
  public void push(T payload) {
    queue.push(payload);
  }

  /** Stores many items in order, as {@link Queue#pushAll(Collection)} does. */
  public void pushAll(Collection<? extends T> payloads) {
    queue.pushAll(payloads);
  }

  /** Stores one item in the background, as {@link Queue#pushAsync(Object)} does. */
  public CompletableFuture<PushResult> pushAsync(T payload) {
    return queue.pushAsync(payload);
  }
}
