package dev.sluice.api;

import static java.util.Objects.requireNonNull;

/**
 * Your code for one item. Returning acknowledges it and throwing fails the attempt, unless the
 * handler has itself settled the {@link Delivery}.
 *
 * @param <T> the type of the payload
 */
@FunctionalInterface
public interface Handler<T> {
  /** Does the item's work. */
  void handle(Delivery<T> job) throws Exception;

  /**
   * A handler that stores what your code returns as the job's result. See {@link
   * Delivery#setResult}.
   */
  static <T, R> Handler<T> returning(Codec<R> codec, ResultHandler<T, R> handler) {
    requireNonNull(codec, "codec");
    requireNonNull(handler, "handler");
    return job -> {
      R result = handler.handle(job);
      if (result != null) {
        job.setResult(result, codec);
      }
    };
  }
}
