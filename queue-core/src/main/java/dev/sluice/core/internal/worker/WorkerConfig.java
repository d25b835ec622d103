package dev.sluice.core.internal.worker;

import dev.sluice.api.Handler;
import dev.sluice.api.Rate;
import dev.sluice.core.internal.queue.QueueComponents;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** All that a worker's builder collects. */
public final class WorkerConfig<T> {
  /** One handler with its own limits. A null {@code backsOff} follows each queue's options. */
  public record Backend<T>(
      Handler<T> handler, int slots, @Nullable Rate rate, @Nullable Boolean backsOff) {}

  final Map<QueueComponents<T>, Integer> weights = new LinkedHashMap<>();
  public @Nullable Duration handlerTimeout;
  public @Nullable Rate rate;
  public @Nullable Executor executor;
  public @Nullable ThreadFactory threadFactory;
  public Duration gracePeriod = Duration.ofSeconds(25);
  public int maxFailures = Integer.MAX_VALUE;
  public boolean closeOnExit;
  public boolean untilEmpty;

  /** Adds a queue. One worker is one consumer, so all must be listed in the same place. */
  public void add(QueueComponents<T> queue, int weight) {
    for (QueueComponents<T> other : weights.keySet()) {
      if (!other.session().equals(queue.session())
          || !other.context().link().key("").equals(queue.context().link().key(""))) {
        throw new IllegalArgumentException(
            "Queue \""
                + queue.name()
                + "\" has another connection or namespace than \""
                + other.name()
                + "\": give it a worker of its own");
      }
      if (other.name().equals(queue.name())) {
        throw new IllegalArgumentException("The worker has queue \"" + queue.name() + "\" already");
      }
    }
    weights.put(queue, weight);
  }
}
