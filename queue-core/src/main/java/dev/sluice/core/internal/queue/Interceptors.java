package dev.sluice.core.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.BatchHandler;
import dev.sluice.api.Delivery;
import dev.sluice.api.Feature;
import dev.sluice.api.Handler;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import dev.sluice.core.spi.QueueContext;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** One queue's interceptors, the connection's first. */
public final class Interceptors {
  /** How one interceptor is put around the rest of a run. */
  private interface Step {
    void around(Interceptor interceptor, Interceptor.Next next) throws Exception;
  }

  private record Push(QueueContext context, Object payload, PushOptions options)
      implements Interceptor.Push {
    @Override
    public String queue() {
      return context.name();
    }

    @Override
    public boolean supports(Feature feature) {
      return context.style().features().contains(feature);
    }
  }

  private final List<Interceptor> chain;

  private Interceptors(List<Interceptor> chain) {
    this.chain = chain;
  }

  /** Returns null if there are none. */
  static @Nullable Interceptors of(List<Interceptor> ofConnection, List<Interceptor> ofQueue) {
    List<Interceptor> chain = Stream.concat(ofConnection.stream(), ofQueue.stream()).toList();
    return chain.isEmpty() ? null : new Interceptors(chain);
  }

  /** The handler inside the interceptors of whichever queue each job is from. */
  public static <T> Handler<T> around(Handler<T> handler) {
    return job -> {
      Interceptors interceptors = of(job);
      if (interceptors == null) {
        handler.handle(job);
      } else {
        interceptors.run((each, next) -> each.aroundRun(job, next), () -> handler.handle(job));
      }
    };
  }

  /** The same for a handler of batches. */
  public static <T> BatchHandler<T> aroundBatches(BatchHandler<T> handler) {
    return jobs -> {
      Interceptors interceptors = of(jobs.get(0));
      if (interceptors == null) {
        handler.handle(jobs);
      } else {
        interceptors.run((each, next) -> each.aroundBatch(jobs, next), () -> handler.handle(jobs));
      }
    };
  }

  PushOptions beforePush(QueueContext queue, Object payload, PushOptions options) {
    PushOptions result = options;
    for (Interceptor each : chain) {
      result =
          requireNonNull(
              each.beforePush(new Push(queue, payload, result)),
              () -> each.getClass().getName() + ".beforePush returned null");
    }
    return result;
  }

  private static @Nullable Interceptors of(Delivery<?> job) {
    return ((Job<?>) job).components().interceptors();
  }

  private void run(Step step, Interceptor.Next handler) throws Exception {
    Map<String, String> mdc = MDC.getCopyOfContextMap();
    try {
      runFrom(0, step, handler);
    } finally {
      if (mdc == null) {
        MDC.clear();
      } else {
        MDC.setContextMap(mdc);
      }
    }
  }

  private void runFrom(int index, Step step, Interceptor.Next handler) throws Exception {
    if (index == chain.size()) {
      handler.run();
    } else {
      step.around(chain.get(index), () -> runFrom(index + 1, step, handler));
    }
  }
}
