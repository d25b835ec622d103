package dev.sluice.records;

import dev.sluice.api.internal.Checks;

/** Which ids of a set to read, and in what order. Immutable: each {@code with} method copies. */
public final class Query {
  enum Order {
    UNSORTED,
    NUMERIC,
    ALPHABETICAL
  }

  private static final int ALL = -1;

  final Order order;
  final long offset;
  final int count;

  private Query(Order order, long offset, int count) {
    this.order = order;
    this.offset = offset;
    this.count = count;
  }

  /** All ids, in no promised order. */
  public static Query unsorted() {
    return new Query(Order.UNSORTED, 0, ALL);
  }

  /** All ids, as rising numbers. An id that is not a number is an error. */
  public static Query numeric() {
    return new Query(Order.NUMERIC, 0, ALL);
  }

  /** All ids, in the order of their bytes in UTF-8. */
  public static Query alphabetical() {
    return new Query(Order.ALPHABETICAL, 0, ALL);
  }

  /** Skips so many ids. Default: 0. */
  public Query withOffset(long offset) {
    return new Query(order, Checks.atLeast("The offset", 0, offset), count);
  }

  /** Reads at most so many ids. Default: all. */
  public Query withCount(int count) {
    return new Query(order, offset, Checks.atLeast("The count", 1, count));
  }

  /** Sets the offset and the count for a page, numbered from 1. Page 0 means page 1. */
  public Query withPage(int limit, int page) {
    long before = Math.max(0, Checks.atLeast("The page", 0, page) - 1);
    return new Query(order, before * Checks.atLeast("The limit", 1, limit), limit);
  }
}
