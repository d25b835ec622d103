package dev.sluice.core.internal.link.registry;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.internal.Background;
import dev.sluice.core.internal.Throttle;
import dev.sluice.core.spi.Declaration;
import dev.sluice.core.spi.Link;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The schedules and limits that were declared through one connection. They are declared again if
 * Redis comes back empty, whether or not the process has a worker.
 */
public final class Declarations {
  private static final Logger LOG = LoggerFactory.getLogger(Declarations.class);
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final Duration LONGEST_CLOSE = Duration.ofMillis(200);

  /** With many queues, each is checked less often and the load on Redis stays the same. */
  private static final int CALLS_PER_ROUND = 30;

  private final Background background;
  private final ConcurrentNavigableMap<String, QueueDeclarations> queues =
      new ConcurrentSkipListMap<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final Throttle warnings = new Throttle(Duration.ofMinutes(1));
  private volatile String lastChecked = "";

  /** Does nothing until something is declared. */
  public Declarations(Background background) {
    this.background = background;
  }

  /** Remembers what has just been stored in a queue. */
  public void remember(Link link, String queue, String name, Declaration declaration) {
    queues
        .computeIfAbsent(link.key(queue), key -> new QueueDeclarations(link, queue))
        .remember(name, declaration);
    if (!started.getAndSet(true)) {
      try {
        background.every(INTERVAL, "checking schedules and limits", this::checkSome);
      } catch (OutOfMemoryError noThread) {
        started.set(false);
        throw noThread;
      }
    }
  }

  /** Forgets one declaration. */
  public void forget(Link link, String queue, String name) {
    QueueDeclarations declarations = queues.get(link.key(queue));
    if (declarations != null) {
      declarations.forget(name);
    }
  }

  /** Forgets all of a queue's. */
  public void forgetQueue(Link link, String queue) {
    QueueDeclarations declarations = queues.remove(link.key(queue));
    if (declarations != null) {
      declarations.forgetAll();
    }
  }

  /** Removes this process's marks from Redis. It waits only briefly, since they also expire. */
  public void close() {
    CountDownLatch done = new CountDownLatch(1);
    Runnable removeMarks =
        () -> {
          queues.values().forEach(QueueDeclarations::forgetAll);
          done.countDown();
        };
    try {
      if (!queues.isEmpty()
          && background.tryExecute(removeMarks)
          && !done.await(LONGEST_CLOSE.toMillis(), TimeUnit.MILLISECONDS)) {
        LOG.debug("Redis is slow, so the marks of this process are left to expire");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void checkSome() {
    int calls = 0;
    for (int left = queues.size(); left > 0 && calls < CALLS_PER_ROUND; left--) {
      Map.Entry<String, QueueDeclarations> next = queues.higherEntry(lastChecked);
      next = next != null ? next : queues.firstEntry();
      if (next == null) {
        return;
      }
      lastChecked = next.getKey();
      calls += check(next.getKey(), next.getValue());
    }
  }

  private int check(String queue, QueueDeclarations declarations) {
    try {
      return declarations.check();
    } catch (RedisUnavailableException e) {
      LOG.debug("Can't check the schedules and limits of queue \"{}\"", queue, e);
    } catch (RuntimeException e) {
      if (warnings.allows()) {
        LOG.warn("Can't check the schedules and limits of queue \"{}\": {}", queue, e.toString());
      }
    }
    return 1;
  }
}
