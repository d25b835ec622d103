package dev.sluice.cli.demo;

import dev.sluice.core.Queues;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Keeps all of the demo's queues busy, from one timer. */
final class DemoTraffic implements AutoCloseable {
  private final List<DemoQueue> queues = new ArrayList<>();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  DemoTraffic(Queues all) {
    DemoStory.cast(all).forEach((story, style) -> queues.add(new DemoQueue(all, story, style)));
  }

  void start() {
    queues.forEach(DemoQueue::start);
    var unused = timer.scheduleWithFixedDelay(this::tick, 0, 1, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    timer.shutdown();
    queues.forEach(DemoQueue::shutdown);
  }

  private void tick() {
    for (DemoQueue queue : queues) {
      try {
        queue.tick();
      } catch (RuntimeException e) {
        // A visitor can fill or remove a queue, and the others must go on.
        LoggerFactory.getLogger(DemoTraffic.class).warn("A queue of the demo missed a turn", e);
      }
    }
  }
}
