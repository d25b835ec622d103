package dev.sluice.api;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.internal.Checks;
import dev.sluice.api.internal.context.MdcCarrier;
import dev.sluice.api.internal.context.ThreadLocalCarrier;
import java.util.List;
import java.util.stream.Stream;

/**
 * Code that runs with every push and around every run of a handler. The connection's interceptors
 * come before the queue's, each in the order that they were added. Any number of threads call one
 * at once.
 */
public interface Interceptor {
  /** One item that is being pushed. Only Sluice implements this interface. */
  interface Push {
    /** The queue's name. */
    String queue();

    /** The payload, which is yet to be encoded. */
    Object payload();

    /** The options, as the caller and the earlier interceptors left them. */
    PushOptions options();

    /** Whether the queue's style has a feature, such as {@link Feature#HEADERS}. */
    boolean supports(Feature feature);
  }

  /** The later interceptors, and then the handler. */
  @FunctionalInterface
  interface Next {
    /** Runs them on this thread, and throws what they throw. */
    void run() throws Exception;
  }

  /**
   * Gives the options to push an item with. It runs on the thread that pushes, for each item. If it
   * throws, the call stores nothing and throws the same.
   */
  default PushOptions beforePush(Push push) {
    return push.options();
  }

  /**
   * Runs on the handler's thread, in a worker or in {@link Queue#handleOne}. It counts as part of
   * the handler: returning acknowledges the job, even if {@code next} was not run, and throwing
   * fails it. Sluice puts the MDC back afterwards.
   */
  default void aroundRun(Delivery<?> job, Next next) throws Exception {
    next.run();
  }

  /** Takes the place of {@link #aroundRun} for a call of a {@link BatchHandler}. */
  default void aroundBatch(List<? extends Delivery<?>> jobs, Next next) throws Exception {
    next.run();
  }

  /**
   * Carries these entries of SLF4J's MDC from the producer to the handler, in headers of the same
   * names. Nothing is carried in a style that has no headers, or if the values do not fit. A batch
   * gets the values that all its jobs share.
   */
  static Interceptor mdc(String... keys) {
    return new MdcCarrier(Stream.of(keys).map(key -> Checks.label("An MDC key", key)).toList());
  }

  /**
   * Carries a thread's value, such as its tenant or user, to the handler in a header. A style that
   * has no headers refuses a push that has a value. A batch gets the value if all its jobs share
   * it. The thread has its own value back afterwards.
   */
  static Interceptor carrying(String header, ThreadLocal<String> value) {
    return new ThreadLocalCarrier(
        Checks.label("A header name", header), requireNonNull(value, "value"));
  }
}
