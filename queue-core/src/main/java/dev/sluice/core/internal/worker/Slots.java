package dev.sluice.core.internal.worker;

import dev.sluice.api.Rate;
import dev.sluice.core.spi.Outcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where claimed items wait, run and are collected again, under one lock.
 *
 * <p>A runner is a thread that takes items until none is waiting. Each new runner calls up one
 * more, so quick items keep few threads awake, while slow ones soon have all.
 */
final class Slots<T> {
  /** How many items the worker can take: for free slots, and with prefetch. */
  record Room(int free, int withPrefetch) {}

  private static final Logger LOG = LoggerFactory.getLogger(Slots.class);
  private static final ThreadLocal<@Nullable Slots<?>> CURRENT = new ThreadLocal<>();

  private final List<Crew<T>> crews;
  private final TokenBucket bucket;
  private final Executor executor;
  private final Runnable onFinish;
  private final Prefetch prefetch = new Prefetch();
  private final Deque<Task<T>> waiting = new ArrayDeque<>();
  private final Set<Runner> runners = new HashSet<>();
  private List<Task<T>> finished = new ArrayList<>();
  private long waitingBytes;
  private boolean callingUp;
  private boolean reported;
  private int nextCrew;

  Slots(List<Crew<T>> crews, @Nullable Rate rate, Executor executor, Runnable onFinish) {
    this.crews = crews;
    this.bucket = new TokenBucket(rate);
    this.executor = executor;
    this.onFinish = onFinish;
  }

  /** Whether this thread is running one of these handlers. */
  boolean isHandlerThread() {
    return equals(CURRENT.get());
  }

  synchronized Room room(long now) {
    long free = 0;
    int freeRunning = 0;
    for (Crew<T> crew : crews) {
      free += crew.free(now);
      freeRunning += crew.runsFreely(now) ? crew.slots : 0;
    }
    long ahead = waitingBytes < Prefetch.MAX_BYTES ? prefetch.items(freeRunning) : 0;
    int tokens = bucket.available(now);
    int forSlots = (int) Math.min(free, tokens);
    int all = bucket.isLimited() ? forSlots : (int) Math.min(free + ahead, tokens);
    return new Room(beyondWaiting(forSlots), beyondWaiting(all));
  }

  void add(List<Task<T>> tasks, long roundTripNanos) {
    synchronized (this) {
      prefetch.exchanged(roundTripNanos);
      for (Task<T> task : tasks) {
        waiting.add(task);
        waitingBytes += task.claim().payload().length;
      }
    }
    callUpRunner();
  }

  synchronized List<Task<T>> takeFinished() {
    List<Task<T>> tasks = finished;
    finished = new ArrayList<>();
    reported = false;
    return tasks;
  }

  /** Takes out, in order, the unstarted items that pass a test. */
  synchronized List<Task<T>> takeWaiting(Predicate<Task<T>> test) {
    List<Task<T>> taken = waiting.stream().filter(test).toList();
    if (!taken.isEmpty()) {
      waiting.removeIf(new HashSet<>(taken)::contains);
      taken.forEach(task -> waitingBytes -= task.claim().payload().length);
    }
    return taken;
  }

  /** Whether the first unstarted item has waited too long. If so, prefetch is cut. */
  synchronized boolean isStalled(long now) {
    boolean stalled = hasWaitedTooLong(now);
    if (stalled) {
      prefetch.stalled();
    }
    return stalled;
  }

  /** When time alone next changes the room, or stalls an item. */
  synchronized long nextChange(long now) {
    long next =
        waiting.isEmpty()
            ? Nanos.NEVER
            : Math.max(waiting.element().claimedAt, now - Prefetch.MAX_WAIT / 2)
                + Prefetch.MAX_WAIT;
    for (Crew<T> crew : crews) {
      long freeAt = Math.max(crew.freeAt(), bucket.nextAt());
      next = freeAt > now ? Math.min(next, freeAt) : next;
    }
    return next;
  }

  synchronized boolean isIdle() {
    return waiting.isEmpty()
        && finished.isEmpty()
        && crews.stream().allMatch(crew -> crew.running == 0);
  }

  /** The running items, each with its deadline. */
  synchronized Map<Task<T>, Long> running() {
    Map<Task<T>, Long> tasks = new HashMap<>();
    for (Runner runner : runners) {
      if (runner.task != null) {
        tasks.put(runner.task, runner.task.deadline);
      }
    }
    return tasks;
  }

  /** Reports an item as finished while its handler, which keeps its slot, goes on. */
  void finishEarly(Task<T> task) {
    synchronized (this) {
      finished.add(task);
    }
    onFinish.run();
  }

  /** Starts one more runner, if an item waits and a crew has room for it. */
  void callUpRunner() {
    Runner runner = reserveRunner();
    if (runner == null) {
      return;
    }
    try {
      runner.caller = Thread.currentThread();
      executor.execute(runner);
      runner.caller = null;
    } catch (Throwable e) {
      synchronized (this) {
        callingUp = false;
        runner.retire();
      }
      LOG.warn("The worker's executor refused a task: {}", e.toString());
    }
  }

  /**
   * Whether to wake the dispatcher for the finished items. If the waiting ones will all have
   * started in a moment, it waits for that, and settles them in one round trip and not two.
   */
  private boolean isReportDue() {
    boolean due =
        !reported
            && !finished.isEmpty()
            && (waiting.isEmpty() || !prefetch.takesAMoment(waiting.size()));
    reported |= due;
    return due;
  }

  // Thousands of free slots fill only as fast as threads start, so they too wait their turn.
  private int beyondWaiting(int items) {
    return Math.max(0, Math.min(items, Prefetch.MAX_ITEMS) - waiting.size());
  }

  private boolean hasWaitedTooLong(long now) {
    return !waiting.isEmpty() && now - waiting.element().claimedAt >= Prefetch.MAX_WAIT;
  }

  /**
   * After a freeze of the process, a waiting item's lease may have gone: it has to go back, not
   * run.
   */
  private boolean mayStartNext(long now) {
    return !waiting.isEmpty()
        && !(hasWaitedTooLong(now) && waiting.element().components().holdsItems());
  }

  private synchronized @Nullable Runner reserveRunner() {
    long now = Nanos.now();
    if (callingUp || !mayStartNext(now)) {
      return null;
    }
    for (int tried = 0; tried < crews.size() && bucket.available(now) > 0; tried++) {
      Crew<T> crew = crews.get(nextCrew);
      nextCrew = (nextCrew + 1) % crews.size();
      if (crew.runners < crew.slots && crew.free(now) > 0) {
        Runner runner = new Runner(crew);
        runners.add(runner);
        crew.runners++;
        callingUp = true;
        return runner;
      }
    }
    return null;
  }

  private final class Runner implements Runnable {
    private final Crew<T> crew;
    private @Nullable Task<T> task;
    private long startedAt;
    private volatile @Nullable Thread caller;

    Runner(Crew<T> crew) {
      this.crew = crew;
    }

    @Override
    public void run() {
      if (Thread.currentThread().equals(caller)) {
        throw new RejectedExecutionException(
            "A handler on the calling thread would stop the renewals");
      }
      Task<T> current;
      boolean report;
      synchronized (Slots.this) {
        callingUp = false;
        current = takeNext(Nanos.now());
        report = current != null && isReportDue();
      }
      if (report) {
        onFinish.run();
      }
      callUpRunner();
      CURRENT.set(Slots.this);
      while (current != null) {
        current = finishAndTakeNext(current, runGuarded(current));
      }
      CURRENT.remove();
      // Its crew may be resting or out of tokens, while another has room for what waits.
      callUpRunner();
    }

    private boolean runGuarded(Task<T> current) {
      try {
        return current.run(crew.handler);
      } catch (Throwable e) {
        current.outcome = current.close() ? Outcome.RELEASE : current.outcome;
        return true;
      }
    }

    private @Nullable Task<T> finishAndTakeNext(Task<T> done, boolean failed) {
      long now = Nanos.now();
      boolean report;
      Task<T> next;
      synchronized (Slots.this) {
        prefetch.handled(now - startedAt);
        crew.running--;
        if (failed) {
          crew.failed(done.components().options(), now);
        } else {
          crew.succeeded();
        }
        finished.add(done);
        next = takeNext(now);
        report = isReportDue();
      }
      if (report) {
        onFinish.run();
      }
      return next;
    }

    private @Nullable Task<T> takeNext(long now) {
      Task<T> next =
          mayStartNext(now) && crew.free(now) > 0 && bucket.available(now) > 0
              ? waiting.poll()
              : null;
      task = next;
      if (next == null) {
        retire();
        return null;
      }
      waitingBytes -= next.claim().payload().length;
      bucket.take(now);
      crew.bucket.take(now);
      crew.running++;
      startedAt = now;
      next.deadline =
          next.feed.handlerTimeout == null ? Nanos.NEVER : now + next.feed.handlerTimeout.toNanos();
      return next;
    }

    private void retire() {
      runners.remove(this);
      crew.runners--;
    }
  }
}
