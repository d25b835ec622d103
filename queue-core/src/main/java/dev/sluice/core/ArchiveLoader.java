package dev.sluice.core;

import dev.sluice.api.SluiceException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.core.spi.Exchange;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Stores items in batches that are bounded in count and in bytes. */
final class ArchiveLoader {
  private final QueueAdmin queue;
  private final LongConsumer progress;
  private final List<Item> batch = new ArrayList<>();
  private long bytes;
  private long sent;
  private long stored;

  ArchiveLoader(QueueAdmin queue, LongConsumer progress) {
    this.queue = queue;
    this.progress = progress;
  }

  void add(Item item) {
    batch.add(item);
    bytes += item.size();
    if (batch.size() == Exchange.MAX_ITEMS || bytes >= Exchange.MAX_BYTES) {
      flush();
    }
  }

  long stored() {
    return stored;
  }

  void flush() {
    try {
      stored += batch.isEmpty() ? 0 : queue.restore(batch);
    } catch (SluiceException | IllegalArgumentException e) {
      if (stored == 0) {
        throw e;
      }
      throw new SluiceException(
          "The import stopped after " + stored + " new items: " + e.getMessage(), e);
    }
    sent += batch.size();
    progress.accept(sent);
    batch.clear();
    bytes = 0;
  }
}
