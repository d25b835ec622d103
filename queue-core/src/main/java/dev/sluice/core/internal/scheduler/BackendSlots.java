package dev.sluice.core.internal.scheduler;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.QueueOptions;
import dev.sluice.api.Rate;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The slots, the rate limit and the back-off of one of a worker's handlers. */
public final class BackendSlots {
  private static final long FIRST_REST = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_REST = TimeUnit.SECONDS.toNanos(5);

  final int size;

  /** Threads that run its handler, or are about to. */
  int threads;

  private final TokenBucket bucket;
  private final @Nullable Boolean backsOff;
  private int running;
  private int failuresInARow;
  private long restUntil;

  /**
   * Takes a back end's settings.
   *
   * @param backsOff null to follow the options of the failed item's queue
   */
  public BackendSlots(int size, @Nullable Rate rate, @Nullable Boolean backsOff) {
    this.size = size;
    this.bucket = new TokenBucket(rate);
    this.backsOff = backsOff;
  }

  /** How many more items it could start now. */
  int free(long now) {
    if (now < restUntil) {
      return 0;
    }
    // A handler that keeps failing gets one item at a time, until it succeeds.
    int usable = failuresInARow > 1 ? 1 : size;
    return Math.max(0, Math.min(usable - running, bucket.available(now)));
  }

  /** Whether only its slots limit it, so that items can be fetched ahead for it. */
  boolean runsFreely(long now) {
    return !bucket.isLimited() && failuresInARow == 0 && now >= restUntil;
  }

  /** When its rest and its rate limit let it start an item. */
  long freeAt() {
    return Math.max(restUntil, bucket.nextAt());
  }

  void started(long now) {
    bucket.take(now);
    running++;
  }

  void succeeded() {
    running--;
    failuresInARow = 0;
  }

  void failed(QueueOptions options, boolean hasOtherBackends, long now) {
    running--;
    if (!requireNonNullElse(backsOff, options.handlerBackOff()) || now < restUntil) {
      return;
    }
    failuresInARow++;
    // Resting after one failure is only of use if it sends the retry to another handler.
    if (failuresInARow > 1 || hasOtherBackends) {
      restUntil = now + Math.min(LONGEST_REST, FIRST_REST << Math.min(failuresInARow - 1, 10));
    }
  }
}
