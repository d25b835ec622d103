package dev.sluice.spring;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.spring.internal.queue.QueueOpener;
import org.springframework.core.ParameterizedTypeReference;

/**
 * Opens queues with their settings from {@code sluice.queues.NAME}. Inject it for names that are
 * known only at run time. Opening takes round trips, so keep the queue. A queue that has settings,
 * and is first opened after the start, needs {@code sluice.queues.NAME.optional=true}.
 *
 * <p>Payloads go through a bean of type {@link Codec} for their type if there is one. Otherwise a
 * {@code String} is UTF-8, a {@code byte[]} is stored as it is, and the rest is JSON: through the
 * application's Jackson 3 mapper, or else its Jackson 2 mapper, or else {@link Codec#json(Class)}.
 * A {@linkplain QueueWorker job type} is stored with its name.
 */
public final class QueueFactory {
  private final QueueOpener opener;

  QueueFactory(QueueOpener opener) {
    this.opener = opener;
  }

  /** Opens a queue, creating it if need be. */
  public <T> Queue<T> open(String name, Class<T> type) {
    return opener.open(name, type);
  }

  /** The same as {@link #open(String, Class)}, for a generic type. */
  public <T> Queue<T> open(String name, ParameterizedTypeReference<T> type) {
    return opener.open(name, type.getType());
  }

  /** The codec that reads what a {@link QueueWorker} method of this queue has returned. */
  public <R> Codec<R> resultCodec(String queue, Class<R> type) {
    return opener.resultCodec(queue, type);
  }

  /** The same as {@link #resultCodec(String, Class)}, for a generic type. */
  public <R> Codec<R> resultCodec(String queue, ParameterizedTypeReference<R> type) {
    return opener.resultCodec(queue, type.getType());
  }
}
