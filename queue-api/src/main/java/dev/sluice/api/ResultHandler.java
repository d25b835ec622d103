package dev.sluice.api;

import org.jspecify.annotations.Nullable;

/**
 * Your code for one job that has a result. See {@link Handler#returning}.
 *
 * @param <T> the type of the payload
 * @param <R> the type of the result
 */
@FunctionalInterface
public interface ResultHandler<T, R> {
  /** Does the job's work, and returns its result or null for none. */
  @Nullable R handle(Delivery<T> job) throws Exception;
}
