package dev.sluice.block;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueFullException;
import dev.sluice.block.internal.BlockStyle;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.StyledQueue;

/**
 * Items for a range of blocks, each delivered at least once unless its range passes first. Only
 * items for the next block run: high priority first, then fewer retries, then earlier submission.
 *
 * <p>A handler returns when it is done, throws to run again in the same block, calls {@link
 * Delivery#nextBlock} to run again in the next, or calls {@link Delivery#giveUp}. An item that is
 * pushed with no range is for the next block and all after it, so it never goes stale.
 *
 * @param <T> the type of the payloads
 */
public final class BlockQueue<T> extends StyledQueue<T> {
  /** The highest block number, so that the one after it is still exact as a score. */
  public static final long MAX_BLOCK = (1L << 53) - 1;

  private final BlockAdmin admin;

  private BlockQueue(QueueContext context, BlockAdmin admin, Codec<T> codec, BlockOptions options) {
    super(context, new BlockStore(context, options), admin, codec, options.queueOptions());
    this.admin = admin;
  }

  /** Opens a queue with {@link BlockOptions#fromEnvironment()}, and creates it if need be. */
  public static <T> BlockQueue<T> open(Redis redis, String name, Codec<T> codec) {
    return open(redis, name, codec, BlockOptions.fromEnvironment());
  }

  /**
   * Opens a queue, and creates it at block 0 if need be.
   *
   * @throws ConflictException if it has another style
   */
  public static <T> BlockQueue<T> open(
      Redis redis, String name, Codec<T> codec, BlockOptions options) {
    requireNonNull(codec, "codec");
    requireNonNull(options, "options");
    QueueContext context = QueueContext.open(redis, name, new BlockStyle());
    return new BlockQueue<>(context, new BlockAdmin(context, options), codec, options);
  }

  /**
   * Stores an item for a range of blocks, both ends included, and returns its id. A start below the
   * next block is raised to it.
   *
   * @throws IllegalArgumentException if the range is inverted, or ends at or below the current
   *     block
   * @throws QueueFullException if the item's class has reached the limit for its priority
   */
  public String push(T payload, Priority priority, long firstBlock, long lastBlock) {
    int level = requireNonNull(priority, "priority") == Priority.HIGH ? 1 : 0;
    return push(
            payload, PushOptions.defaults().withPriority(level).withBlocks(firstBlock, lastBlock))
        .id();
  }

  /**
   * Reports the current block, and returns the highest that any process has reported. Items whose
   * block has passed move up, or are dropped as stale, before it returns.
   *
   * @throws IllegalArgumentException if this handle has reported a higher block before
   */
  public long reportBlock(long block) {
    return admin.reportBlock(block);
  }

  /** The highest block that any process has reported; 0 at first. */
  public long currentBlock() {
    return admin.currentBlock();
  }

  /** Deletes all of the queue's data, its current block included. The handle stays usable. */
  public void clear() {
    admin.remove();
  }
}
