package dev.sluice.core.internal.queue;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.BlockRange;
import dev.sluice.api.Delivery;
import dev.sluice.api.Feature;
import dev.sluice.api.Handler;
import dev.sluice.api.SluiceException;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Presence;
import dev.sluice.core.spi.Settlement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The {@link Delivery} of one claim, whether a worker or a hand-pulling caller has it. */
public class Job<T> implements Delivery<T> {
  private final QueueComponents<T> components;
  private final Presence consumer;
  private final Claim claim;
  private final AtomicBoolean closed = new AtomicBoolean();
  private @Nullable T payload;
  private volatile @Nullable Outcome chosen;

  /** Takes a claim whose payload is yet to be decoded. */
  public Job(QueueComponents<T> components, Presence consumer, Claim claim) {
    this.components = components;
    this.consumer = consumer;
    this.claim = claim;
  }

  /** The claim behind it. */
  public final Claim claim() {
    return claim;
  }

  /** Its queue's parts. */
  public final QueueComponents<T> components() {
    return components;
  }

  /**
   * Decodes the payload, and returns null; or else the outcome for an item that can't be decoded.
   */
  public final @Nullable Outcome decode() {
    try {
      payload =
          requireNonNull(components.codec().decode(claim.payload()), "The codec returned null");
      return null;
    } catch (Throwable e) {
      return reported(Failures.undecodable(e), e);
    }
  }

  /** Runs the handler on this thread, in sight of the observers, and returns its error if any. */
  public final @Nullable Throwable handleObserved(Handler<T> handler) {
    Observers observers = components.observers();
    if (observers == null) {
      return handle(handler);
    }
    Observers.Spans spans = observers.handling(claim);
    long start = System.nanoTime();
    Throwable error = handle(handler);
    observers.handled(System.nanoTime() - start, error);
    if (spans != null) {
      spans.end(error);
    }
    return error;
  }

  /** Runs the handler and returns its error, if any. */
  protected @Nullable Throwable handle(Handler<T> handler) {
    try {
      handler.handle(this);
      return null;
    } catch (Throwable e) {
      return e;
    }
  }

  /**
   * The outcome of a handler that has ended. One that it chose itself, but could not get to Redis,
   * still stands.
   */
  public final Outcome outcomeOf(@Nullable Throwable error) {
    Outcome outcome = chosen;
    if (outcome != null) {
      return outcome;
    }
    return error == null
        ? Outcome.ACK
        : reported(Failures.thrown(components.options(), attempt(), error), error);
  }

  /** Whether the holder has tried to settle it. */
  public final boolean hasChosen() {
    return chosen != null;
  }

  /** Takes the sole right to settle it. Returns false if someone has that already. */
  public final boolean close() {
    return closed.compareAndSet(false, true);
  }

  final void reopen() {
    closed.set(false);
  }

  final String consumerId() {
    return consumer.id();
  }

  final void count(Outcome outcome, boolean held) {
    consumer.settled(1, held && outcome.kind() == Outcome.Kind.ACK ? 1 : 0);
    components.settled(outcome, held);
  }

  @Override
  public final String queue() {
    return components.name();
  }

  @Override
  public final String id() {
    return claim.id();
  }

  @Override
  public final T payload() {
    return requireNonNull(payload);
  }

  @Override
  public final Map<String, String> headers() {
    return claim.options().headers();
  }

  @Override
  public final int attempt() {
    return claim.failures() + 1;
  }

  @Override
  public final Optional<Instant> enqueuedAt() {
    return Optional.ofNullable(claim.enqueuedAt());
  }

  @Override
  public final Optional<Instant> dueAt() {
    return claim.options().dueAt();
  }

  @Override
  public final Optional<String> lastError() {
    return Optional.ofNullable(claim.lastError());
  }

  @Override
  public final int priority() {
    return claim.options().priority();
  }

  @Override
  public final Optional<String> group() {
    return claim.options().group();
  }

  @Override
  public final OptionalLong targetBlock() {
    return claim.options().blocks().stream().mapToLong(BlockRange::first).findFirst();
  }

  @Override
  public boolean isCancelled() {
    return false;
  }

  @Override
  public final boolean ack() {
    return settle(Outcome.ACK);
  }

  @Override
  public final boolean fail(Throwable error) {
    return !closed.get()
        && settle(
            reported(
                Failures.thrown(components.options(), attempt(), requireNonNull(error, "error")),
                error));
  }

  @Override
  public final boolean retryAfter(Duration delay) {
    if (!Checks.notNegative("A retry delay", delay).isZero()) {
      components.context().require(Feature.DELAY);
    }
    return putBack(
        Failures.chosen(
            components.options(),
            attempt(),
            Outcome.Kind.RETRY,
            delay,
            "The handler asked for a retry"));
  }

  @Override
  public final boolean nack() {
    return putBack(Outcome.RELEASE);
  }

  @Override
  public final boolean giveUp(String reason) {
    return !closed.get() && settle(reported(Failures.givenUp(reason), new SluiceException(reason)));
  }

  @Override
  public final boolean holdQueue(Duration time) {
    components.context().require(Feature.LIMITS);
    return putBack(
        new Outcome(
            Outcome.Kind.HOLD_QUEUE, Checks.positive("The time to hold a queue", time), "", ""));
  }

  @Override
  public final boolean nextBlock() {
    components.context().require(Feature.BLOCKS);
    return putBack(
        Failures.chosen(
            components.options(),
            attempt(),
            Outcome.Kind.NEXT_BLOCK,
            Duration.ZERO,
            "The handler asked for the next block"));
  }

  @Override
  public boolean extend(Duration lease) {
    Checks.positive("The lease", lease);
    return components.holdsItems()
        && !closed.get()
        && components
            .exchange(consumer.id(), List.of(), List.of(claim), 0, lease)
            .refused()
            .isEmpty();
  }

  @Override
  public final String toString() {
    return "Item \"" + id() + "\" of queue \"" + queue() + "\"";
  }

  final boolean settle(Outcome outcome) {
    if (!close()) {
      return false;
    }
    chosen = outcome;
    try {
      boolean held =
          !components.holdsItems()
              || components
                  .exchange(
                      consumer.id(),
                      List.of(new Settlement(claim, outcome)),
                      List.of(),
                      0,
                      components.options().lease())
                  .refused()
                  .isEmpty();
      count(outcome, held);
      return held;
    } catch (RuntimeException e) {
      reopen();
      throw e;
    }
  }

  private boolean putBack(Outcome outcome) {
    if (!components.holdsItems()) {
      throw new IllegalStateException(
          "Queue \""
              + queue()
              + "\" is at most once, so an item can't go back: push its payload again");
    }
    return settle(outcome);
  }

  private Outcome reported(Outcome outcome, Throwable error) {
    if (components.holdsItems()) {
      Failures.log(queue(), claim, outcome);
    } else {
      components.dropped(claim, error);
    }
    return outcome;
  }
}
