package dev.sluice.core.internal.worker;

import dev.sluice.core.internal.queue.QueueComponents;
import dev.sluice.core.internal.queue.Settler;
import dev.sluice.core.internal.scheduler.QueueSettings;
import dev.sluice.core.spi.Presence;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One of a worker's queues, with the worker's settings for it. */
record ServedQueue<T>(
    QueueComponents<T> components,
    Settler<T> settler,
    int weight,
    @Nullable Duration handlerTimeout) {

  static <T> ServedQueue<T> of(
      QueueComponents<T> components, int weight, WorkerConfig<T> config, Presence consumer) {
    Duration timeout =
        config.handlerTimeout != null
            ? config.handlerTimeout
            : components.options().handlerTimeout().orElse(null);
    return new ServedQueue<>(components, new Settler<>(components, consumer), weight, timeout);
  }

  String name() {
    return components.name();
  }

  QueueSettings settings() {
    String key = components.context().key("meta");
    return new QueueSettings(
        weight,
        components.holdsItems(),
        components.options(),
        () -> components.session().serverOf(key));
  }
}
