package dev.sluice.core.spi;

import dev.sluice.api.Message;
import dev.sluice.api.Queue;
import dev.sluice.core.internal.queue.PushPreparer;
import dev.sluice.core.internal.queue.QueueComponents;
import java.util.List;

/** For code that keeps pushes somewhere else, and gives them to a {@link Store} later. */
public final class Pushes {
  private Pushes() {}

  /**
   * Does all that {@link Queue#pushEach} does before it calls Redis, on this thread: it runs the
   * interceptors, adds trace headers, checks and encodes each item, and gives it its id.
   */
  public static <T> List<Outgoing> prepare(Queue<T> queue, List<Message<T>> messages) {
    return new PushPreparer<>(QueueComponents.of(queue)).prepareForLater(messages);
  }
}
