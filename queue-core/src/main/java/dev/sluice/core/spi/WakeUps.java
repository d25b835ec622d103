package dev.sluice.core.spi;

import java.time.Duration;

/**
 * Tells one consumer when a queue may have work: on a script's wake-up, or an outside push. Workers
 * and pulls have their own; it is for a style that waits in some other way.
 */
public final class WakeUps implements Subscription {
  /** How often an idle consumer asks all the same, in case a wake-up was lost. */
  public static final Duration SLOW_POLL = Duration.ofSeconds(5);

  private final QueueContext context;
  private final Store store;
  private final Runnable listener;
  private final Subscription subscription;

  /** Starts listening. The listener must not block. */
  public WakeUps(QueueContext context, Store store, Runnable listener) {
    this.context = context;
    this.store = store;
    this.listener = listener;
    this.subscription = context.onWakeUp(listener);
  }

  /** Takes note of a claim's result: once the queue is empty, outside pushes are watched for. */
  public void after(Exchange.Result result) {
    if (!result.more() && !result.paused()) {
      store
          .watchedKey()
          .ifPresent(key -> context.namespace().session().watcher().watchOnce(key, listener));
    }
  }

  @Override
  public void close() {
    subscription.close();
    context.namespace().session().watcher().forget(listener);
  }
}
