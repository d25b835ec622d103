package dev.sluice.core.internal.link;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Holds up the JVM's exit, for a bounded time, while asynchronous pushes are still on their way.
 */
public final class PushesAtExit {
  /** Pushes that have been accepted and may not be stored yet. */
  public interface Unsent {
    /** Waits until they are stored or have failed, but not beyond this {@link System#nanoTime}. */
    void awaitUntil(long deadline);
  }

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

  private final Set<Unsent> unsent = ConcurrentHashMap.newKeySet();

  /** The pushes that are made during the exit share one allowance, however many they are. */
  private final AtomicLong nanosLeft = new AtomicLong(LONGEST_WAIT.toNanos());

  private volatile @Nullable Thread hook;
  private volatile boolean exiting;
  private boolean closed;

  PushesAtExit() {}

  /** Has the exit wait for these pushes. */
  public void add(Unsent pushes) {
    unsent.add(pushes);
    if (hook == null) {
      install();
    }
  }

  /** Takes note that nothing of these is left to wait for. */
  public void remove(Unsent pushes) {
    unsent.remove(pushes);
  }

  /** Waits for the pushes now if the JVM is exiting already, since the hook may have ended. */
  public void awaitIfExiting(Unsent pushes) {
    if (exiting) {
      long start = System.nanoTime();
      pushes.awaitUntil(start + nanosLeft.get());
      nanosLeft.addAndGet(start - System.nanoTime());
    }
  }

  synchronized void close() {
    closed = true;
    try {
      if (hook != null) {
        Runtime.getRuntime().removeShutdownHook(hook);
      }
    } catch (IllegalStateException alreadyExiting) {
      exiting = true;
    }
  }

  private synchronized void install() {
    if (hook == null && !closed) {
      hook = new Thread(this::awaitAll, "sluice-pushes-at-exit");
      try {
        Runtime.getRuntime().addShutdownHook(hook);
      } catch (IllegalStateException alreadyExiting) {
        exiting = true;
      }
    }
  }

  private void awaitAll() {
    exiting = true;
    long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
    unsent.forEach(pushes -> pushes.awaitUntil(deadline));
  }
}
