package dev.sluice.core.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/** Cuts a list into batches that one script can take. */
public final class Batches {
  private Batches() {}

  /** Batches within {@link Exchange#MAX_ITEMS} and {@link Exchange#MAX_BYTES}, in order. */
  public static <E> List<List<E>> of(List<E> all, ToIntFunction<E> size) {
    List<List<E>> batches = new ArrayList<>();
    int start = 0;
    long bytes = 0;
    for (int end = 1; end <= all.size(); end++) {
      bytes += size.applyAsInt(all.get(end - 1));
      if (end == all.size() || isFull(end - start, bytes)) {
        batches.add(all.subList(start, end));
        start = end;
        bytes = 0;
      }
    }
    return batches;
  }

  /** Whether a batch of this size takes no further item. */
  public static boolean isFull(int items, long bytes) {
    return items >= Exchange.MAX_ITEMS || bytes >= Exchange.MAX_BYTES;
  }
}
