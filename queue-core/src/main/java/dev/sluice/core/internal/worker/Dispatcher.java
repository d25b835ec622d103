package dev.sluice.core.internal.worker;

import dev.sluice.api.SluiceException;
import dev.sluice.core.Worker;
import dev.sluice.core.internal.Threads;
import dev.sluice.core.internal.link.Errors;
import dev.sluice.core.internal.link.Session;
import dev.sluice.core.internal.queue.QueueComponents;
import dev.sluice.core.spi.Presence;
import dev.sluice.core.spi.WakeUps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's life: its thread from start to shutdown, and what other threads may ask of it. */
public final class Dispatcher<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
  private static final ThreadFactory THREADS = Threads.daemons("worker");
  private static final ThreadFactory WATCHDOGS = Threads.daemons("watchdog");

  /** Time for the last outcomes to reach Redis, however short the grace period is. */
  private static final Duration LAST_WORDS = Duration.ofMillis(500);

  /**
   * Each queue adds this to the slow poll's interval, so that many queues cost no more than a few.
   */
  private static final Duration POLL_PER_QUEUE = Duration.ofMillis(500);

  private final Thread thread = THREADS.newThread(this::run);
  private final Runnable stopper = this::stop;
  private final Runnable closer = this::close;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicLong deadline = new AtomicLong(Nanos.NEVER);
  private final AtomicBoolean abandoned = new AtomicBoolean();
  private final Duration gracePeriod;
  private final int maxFailures;
  private final boolean untilEmpty;
  private final Session session;
  private final Presence consumer;
  private final HandlerThreads handlerThreads;
  private final Slots<T> slots;
  private final List<Feed<T>> feeds = new ArrayList<>();
  private final ClaimLoop<T> loop;
  private final @Nullable Thread watchdog;
  private final @Nullable Thread exitHook;
  private volatile @Nullable Throwable fatal;

  private Dispatcher(Plan<T> plan, List<Crew<T>> crews) {
    QueueComponents<T> first = plan.weights.keySet().iterator().next();
    session = first.session();
    if (session.isClosing()) {
      throw Errors.closed();
    }
    gracePeriod = plan.gracePeriod;
    maxFailures = plan.maxFailures;
    untilEmpty = plan.untilEmpty;
    Presence presence =
        first
            .context()
            .link()
            .consumer(
                plan.weights.keySet().stream().map(QueueComponents::name).toList(),
                first.options());
    consumer = presence;
    handlerThreads = new HandlerThreads(plan);
    Runnable wake = () -> LockSupport.unpark(thread);
    slots = new Slots<>(crews, plan.rate, handlerThreads, wake);
    Duration poll =
        Collections.max(
            List.of(WakeUps.SLOW_POLL, POLL_PER_QUEUE.multipliedBy(plan.weights.size())));
    plan.weights.forEach(
        (queue, weight) ->
            feeds.add(new Feed<>(queue, weight, presence, plan.handlerTimeout, poll, wake)));
    loop = new ClaimLoop<>(feeds, slots, presence, abandoned::get);
    Optional<Duration> shortestTimeout =
        feeds.stream()
            .flatMap(feed -> Stream.ofNullable(feed.handlerTimeout))
            .min(Comparator.naturalOrder());
    watchdog =
        shortestTimeout.isEmpty()
            ? null
            : WATCHDOGS.newThread(new Watchdog<>(slots, shortestTimeout.get()));
    exitHook = plan.closeOnExit ? new Thread(closer, "sluice-exit") : null;
  }

  /** Starts a worker. */
  public static <T> Dispatcher<T> start(Plan<T> plan, List<Crew<T>> crews) {
    Dispatcher<T> dispatcher = new Dispatcher<>(plan, crews);
    dispatcher.startThreads();
    return dispatcher;
  }

  /** See {@link Worker#id}. */
  public String consumerId() {
    return consumer.id();
  }

  /** See {@link Worker#isRunning}. */
  public boolean isRunning() {
    return ended.getCount() > 0;
  }

  /** See {@link Worker#failure}. */
  public @Nullable Throwable failure() {
    return fatal != null ? fatal : loop.failure();
  }

  /** See {@link Worker#awaitShutdown(Duration)}. */
  public boolean await(Duration timeout) {
    try {
      if (!ended.await(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS)) {
        return false;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return !isRunning();
    }
    Throwable error = fatal;
    if (error != null) {
      throw Errors.rethrown(error);
    }
    return true;
  }

  /** See {@link Worker#shutdown}. */
  public void stop() {
    deadline.compareAndSet(Nanos.NEVER, Nanos.after(gracePeriod));
    LockSupport.unpark(thread);
  }

  /** See {@link Worker#close}. */
  public void close() {
    stop();
    if (slots.isHandlerThread()) {
      return;
    }
    Threads.join(thread, Duration.ofNanos(deadline.get() - Nanos.now()).plus(LAST_WORDS));
    if (thread.isAlive()) {
      // The dispatcher is waiting for Redis, and handlers must not outlast their time for that.
      abandon();
      session.cutShort(thread);
    }
  }

  private void startThreads() {
    session.onClosing(stopper);
    session.beforeClose(closer);
    if (exitHook != null) {
      Runtime.getRuntime().addShutdownHook(exitHook);
    }
    if (watchdog != null) {
      watchdog.start();
    }
    thread.setDaemon(false);
    thread.start();
  }

  private void run() {
    try {
      int errors = 0;
      boolean goOn = true;
      while (goOn) {
        try {
          goOn = step();
          errors = 0;
        } catch (Throwable e) {
          LOG.error("Worker \"{}\" met an error, and goes on", consumer.id(), e);
          LockSupport.parkNanos(
              Math.min(Threads.backOff(++errors).toNanos(), deadline.get() - Nanos.now()));
          goOn = Nanos.now() < deadline.get();
        }
      }
    } finally {
      finish();
    }
  }

  /** One round and the sleep after it. Returns false when the worker is done. */
  private boolean step() {
    Thread.interrupted(); // A stray interrupt would end every sleep at once.
    long end = deadline.get();
    if (end != Nanos.NEVER) {
      loop.stopClaiming();
    }
    long next = loop.round();
    if (end != Nanos.NEVER) {
      long now = Nanos.now();
      boolean gaveUp = fatal != null && slots.isIdle();
      if (loop.isDrained() || gaveUp || abandoned.get() || (now >= end && next > now)) {
        return false;
      }
    } else if (loop.failuresInARow() >= maxFailures) {
      fatal = loop.failure();
      stop();
    } else if (untilEmpty) {
      if (loop.failure() == null && loop.areQueuesEmpty()) {
        stop();
      }
      next = Math.min(next, loop.nextEmptyCheck());
    }
    LockSupport.parkNanos(this, Math.min(next, end) - Nanos.now());
    return true;
  }

  private void finish() {
    try {
      feeds.forEach(Feed::close);
      if (loop.failure() == null && !abandoned.get()) {
        consumer.close();
      } else {
        consumer.abandon();
      }
      abandon();
      if (feeds.stream().anyMatch(Feed::owesOutcomes)) {
        LOG.warn(
            "Worker \"{}\" could not tell Redis how some items ended: they run again when their leases end",
            consumer.id());
      }
      if (watchdog != null) {
        watchdog.interrupt();
        Threads.join(watchdog, LAST_WORDS);
      }
      handlerThreads.close();
      session.forget(stopper);
      session.forget(closer);
      removeExitHook();
    } finally {
      ended.countDown();
    }
  }

  /**
   * Interrupts what still runs. From here on nothing is sent to Redis, so leases bring those items
   * back.
   */
  private void abandon() {
    abandoned.set(true);
    String reason = "The worker shut down";
    for (Task<T> task : slots.takeWaiting(task -> true)) {
      if (task.revoke(reason) && !task.components().holdsItems()) {
        task.components()
            .dropped(task.claim(), new SluiceException(reason + " before the item could start"));
      }
    }
    List<Task<T>> running =
        slots.running().keySet().stream().filter(task -> !task.isCancelled()).toList();
    running.forEach(task -> task.revoke(reason));
    if (!running.isEmpty()) {
      LOG.warn(
          "Worker \"{}\" interrupted {} handler(s) that outlasted the grace period of {} ms",
          consumer.id(),
          running.size(),
          gracePeriod.toMillis());
    }
  }

  private void removeExitHook() {
    try {
      if (exitHook != null) {
        Runtime.getRuntime().removeShutdownHook(exitHook);
      }
    } catch (IllegalStateException e) {
      LOG.debug("The JVM is exiting, so the hook stays", e);
    }
  }
}
