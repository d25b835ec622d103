package dev.sluice.reliable.internal;

import dev.sluice.core.spi.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The waits that are about to be completed. Completing one runs its caller's code, which may block,
 * so any number of threads can take from this line, though one is usually enough.
 */
final class Completions {
  private final Link link;
  private final Deque<Runnable> due = new ArrayDeque<>();
  private boolean hasRunner;

  Completions(Link link) {
    this.link = link;
  }

  /** The caller then has to call {@link #runHere}. */
  synchronized void add(Runnable completion) {
    due.add(completion);
  }

  /** Has it run on another thread, without starting a thread for each. */
  void runSoon(Runnable completion) {
    synchronized (this) {
      due.add(completion);
      if (hasRunner) {
        return;
      }
      hasRunner = true;
    }
    if (!link.tryExecute(this::runHere)) {
      runHere();
    }
  }

  /** Starts another thread if any are left, since a caller's code may be holding them up. */
  void unblock() {
    boolean hasAny;
    synchronized (this) {
      hasAny = !due.isEmpty();
    }
    if (hasAny) {
      link.tryExecute(this::runHere);
    }
  }

  void runHere() {
    for (Runnable completion = next(); completion != null; completion = next()) {
      completion.run();
    }
  }

  private synchronized @Nullable Runnable next() {
    hasRunner &= !due.isEmpty();
    return due.poll();
  }
}
