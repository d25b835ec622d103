package dev.sluice.api;

import java.util.List;

/**
 * Your code for many items at once. Returning acknowledges, and throwing fails, all those that the
 * handler has not itself settled.
 *
 * @param <T> the type of the payloads
 */
@FunctionalInterface
public interface BatchHandler<T> {
  /** Does the work of one or more items, which are of one queue and in its order. */
  void handle(List<Delivery<T>> jobs) throws Exception;
}
