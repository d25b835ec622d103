package dev.sluice.core.spi;

/**
 * A consumer's entry in the list of consumers. Items held under an id with no live entry are stuck.
 *
 * <p>Only Sluice implements this interface, and a release may add methods to it.
 */
public interface Presence extends AutoCloseable {
  /** The id to claim under. */
  String id();

  /**
   * Enters the list, unless it is there already, and keeps a heartbeat going. Call it before
   * claiming.
   */
  void register();

  /** Counts claimed items. */
  void took(int items);

  /** Counts items that it no longer holds, and how many of those it acknowledged. */
  void settled(int items, int acked);

  /**
   * Notes one run of a handler.
   *
   * @param waitedMillis how long the item was ready before it started, or -1 if that is not known
   */
  default void ran(String queue, long waitedMillis, long ranNanos) {}

  /** Stops the heartbeat with no word to Redis, so that the entry will show as dead. */
  void abandon();

  /** Stops the heartbeat and leaves the list, if Redis can be reached. */
  @Override
  void close();
}
