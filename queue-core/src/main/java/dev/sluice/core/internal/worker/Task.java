package dev.sluice.core.internal.worker;

import dev.sluice.api.Handler;
import dev.sluice.api.SluiceException;
import dev.sluice.core.internal.queue.Job;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Presence;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** A claimed item on its way through a worker. */
final class Task<T> extends Job<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Task.class);

  final Feed<T> feed;
  final long claimedAt;

  /** When its handler's time is up; under the lock of {@link Slots}. */
  long deadline = Nanos.NEVER;

  /** What is still to be told to Redis once it has finished; null if nothing. */
  @Nullable Outcome outcome;

  /** Its place in its feed's list of held tasks, or -1. */
  int heldAt = -1;

  private @Nullable Thread thread;
  private volatile @Nullable Throwable cancellation;

  Task(Feed<T> feed, Presence consumer, Claim claim, long claimedAt) {
    super(feed.components, consumer, claim);
    this.feed = feed;
    this.claimedAt = claimedAt;
  }

  @Override
  public boolean isCancelled() {
    return cancellation != null;
  }

  // The worker renews it anyway, and a longer lease would also bind the items that share it.
  @Override
  public boolean extend(Duration lease) {
    return super.extend(Collections.min(List.of(lease, components().options().lease())));
  }

  /** Asks the handler to stop, or not to start. */
  synchronized void cancel(Throwable reason) {
    if (cancellation == null) {
      cancellation = reason;
      if (thread != null) {
        thread.interrupt();
      }
    }
  }

  /** Runs the handler on this thread, sets the outcome, and returns whether the handler failed. */
  boolean run(Handler<T> handler) {
    MDC.put("queue", queue());
    MDC.put("jobId", id());
    try {
      Outcome undecodable = decode();
      if (undecodable != null) {
        finish(() -> undecodable);
        return false;
      }
      Throwable error = handleObserved(handler);
      finish(() -> outcomeOf(error));
      return error != null;
    } finally {
      MDC.remove("queue");
      MDC.remove("jobId");
    }
  }

  /**
   * Fails it without waiting any longer for its handler. Returns false if it has ended meanwhile.
   */
  boolean giveUpOnHandler() {
    return finish(() -> outcomeOf(cancellation));
  }

  /**
   * Takes it from its handler, whose outcome no longer counts, and returns whether it was still
   * open.
   */
  boolean revoke(String reason) {
    boolean open = close();
    cancel(new SluiceException(reason));
    return open;
  }

  // Under the lock, so that whoever comes second finds the outcome set.
  private synchronized boolean finish(Supplier<Outcome> decision) {
    if (!close()) {
      return false;
    }
    try {
      outcome = decision.get();
    } catch (Throwable e) {
      // Even out of memory, the item must not stay held, and renewed, for ever.
      outcome = Outcome.RELEASE;
      LOG.error("Can't record how {} ended, so it goes back", this, e);
    }
    return true;
  }

  @Override
  protected @Nullable Throwable handle(Handler<T> handler) {
    synchronized (this) {
      if (cancellation != null) {
        return cancellation;
      }
      thread = Thread.currentThread();
    }
    Throwable error = super.handle(handler);
    synchronized (this) {
      thread = null;
    }
    Thread.interrupted(); // An interrupt was meant for this item, not for the thread's next.
    return cancellation != null ? cancellation : error;
  }
}
