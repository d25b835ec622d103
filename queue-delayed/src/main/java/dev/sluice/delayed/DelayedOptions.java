package dev.sluice.delayed;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.QueueOptions;
import dev.sluice.api.internal.Checks;
import java.util.function.UnaryOperator;

/** How one handle of a delayed queue works. Immutable: each {@code with} method returns a copy. */
public final class DelayedOptions {
  private static final DelayedOptions DEFAULTS = new DelayedOptions(QueueOptions.defaults(), "", 0);

  private final QueueOptions queue;

  /** Empty for the group that the queue already has. */
  final String group;

  /** 0 for no limit. */
  final long maxLength;

  private DelayedOptions(QueueOptions queue, String group, long maxLength) {
    this.queue = queue;
    this.group = group;
    this.maxLength = maxLength;
  }

  /** The defaults that each {@code with} method states. */
  public static DelayedOptions defaults() {
    return DEFAULTS;
  }

  /**
   * The consumer group that reads the ready stream. A queue has one: naming another is an error.
   * Default: the queue's group, or {@code sluice} if it has none yet.
   */
  public DelayedOptions withConsumerGroup(String group) {
    return new DelayedOptions(queue, Checks.label("A consumer group", group), maxLength);
  }

  /**
   * Refuses new tasks while the queue has this many, not counting the dead. Moving a waiting task
   * still works, and nothing is ever trimmed. Default: no limit.
   */
  public DelayedOptions withMaxLength(long tasks) {
    return new DelayedOptions(queue, group, Checks.atLeast("The maximum length", 1, tasks));
  }

  /**
   * Changes the options that every style has, such as the lease and the retries. Default: {@link
   * QueueOptions#defaults}.
   */
  public DelayedOptions withQueueOptions(UnaryOperator<QueueOptions> change) {
    return new DelayedOptions(requireNonNull(change.apply(queue), "options"), group, maxLength);
  }

  /** See {@link #withQueueOptions}. */
  public QueueOptions queueOptions() {
    return queue;
  }
}
