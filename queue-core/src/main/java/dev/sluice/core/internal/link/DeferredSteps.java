package dev.sluice.core.internal.link;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.ConnectionClosedException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Steps that found Redis away. They run in the background, in order, once it can be reached. */
final class DeferredSteps {
  private static final Logger LOG = LoggerFactory.getLogger(DeferredSteps.class);
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

  private final Background background;
  private final Runnable reachRedis;
  private final Deque<Runnable> steps = new ArrayDeque<>();
  private Background.@Nullable Repetition tries;

  /**
   * Starts with none.
   *
   * @param reachRedis fails for as long as no server has answered
   */
  DeferredSteps(Background background, Runnable reachRedis) {
    this.background = background;
    this.reachRedis = reachRedis;
  }

  synchronized boolean isEmpty() {
    return steps.isEmpty();
  }

  synchronized void add(Runnable step) {
    if (tries == null) {
      tries = background.every(BETWEEN_TRIES, "connecting to Redis", this::runAll);
    }
    steps.add(step);
  }

  private void runAll() {
    try {
      reachRedis.run();
      for (Runnable step = first(); step != null; step = next()) {
        runOne(step);
      }
    } catch (RedisUnavailableException e) {
      LOG.debug("Redis is still away", e);
    }
  }

  private static void runOne(Runnable step) {
    try {
      step.run();
    } catch (RedisUnavailableException | ConnectionClosedException e) {
      throw e;
    } catch (RuntimeException | Error e) {
      LOG.error("A step that waited for Redis has failed, and is not tried again", e);
    }
  }

  private synchronized @Nullable Runnable next() {
    steps.remove();
    return first();
  }

  private synchronized @Nullable Runnable first() {
    if (steps.isEmpty() && tries != null) {
      tries.cancel();
      tries = null;
    }
    return steps.peek();
  }
}
