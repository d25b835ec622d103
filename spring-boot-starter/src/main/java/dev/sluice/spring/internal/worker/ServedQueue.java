package dev.sluice.spring.internal.worker;

import dev.sluice.api.Queue;
import dev.sluice.core.Worker;
import java.util.List;
import java.util.function.Function;

/**
 * A queue that the application has methods for.
 *
 * @param methods their names
 * @param concurrency what their annotations ask for
 * @param start starts a worker that calls them
 */
public record ServedQueue(
    String methods,
    Queue<Object> queue,
    int concurrency,
    Function<Worker.Builder<Object>, Worker> start) {
  /** Finds such queues, once all beans exist. */
  public interface Finder {
    List<ServedQueue> find();
  }
}
