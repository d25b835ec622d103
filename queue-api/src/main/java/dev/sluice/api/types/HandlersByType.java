package dev.sluice.api.types;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A handler that gives each job to the handler of its payload's class. A job that has none
 * {@linkplain UnknownJobTypeException waits} for another worker. Immutable: {@link #on} returns a
 * copy.
 *
 * @param <T> what all the payloads are
 * @see JobTypes
 */
public final class HandlersByType<T> implements Handler<T> {
  private final Map<Class<?>, Handler<?>> handlers;

  private HandlersByType(Map<Class<?>, Handler<?>> handlers) {
    this.handlers = handlers;
  }

  /** Starts with no handler. */
  public static <T> HandlersByType<T> of(Class<T> base) {
    requireNonNull(base, "base");
    return new HandlersByType<>(Map.of());
  }

  /**
   * Adds the handler of a class and of those subclasses that have none of their own.
   *
   * @throws IllegalArgumentException if the class has a handler already
   */
  public <S extends T> HandlersByType<T> on(Class<S> type, Handler<S> handler) {
    Map<Class<?>, Handler<?>> more = new LinkedHashMap<>(handlers);
    if (more.put(requireNonNull(type, "type"), requireNonNull(handler, "handler")) != null) {
      throw new IllegalArgumentException(type.getName() + " has two handlers");
    }
    return new HandlersByType<>(more);
  }

  @Override
  @SuppressWarnings("unchecked") // The payload is an instance of the handler's class.
  public void handle(Delivery<T> job) throws Exception {
    Class<?> type = Supertypes.nearest(handlers.keySet(), job.payload());
    if (type == null) {
      throw new UnknownJobTypeException(JobTypes.nameOf(job.payload().getClass()));
    }
    ((Handler<T>) requireNonNull(handlers.get(type))).handle(job);
  }
}
