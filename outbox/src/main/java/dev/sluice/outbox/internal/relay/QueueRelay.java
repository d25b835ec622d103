package dev.sluice.outbox.internal.relay;

import dev.sluice.api.SluiceException;
import dev.sluice.core.spi.Exchange;
import dev.sluice.outbox.internal.table.QueueRows;
import dev.sluice.outbox.internal.table.Row;
import java.time.Duration;
import java.util.List;

/**
 * Relays the rows of one queue, a page at a time. One thread uses it at a time.
 *
 * <p>Relays neither lock rows nor share them out. Each pushes all that it sees in the order of the
 * ids, and {@link PushGuard} leaves out what another has pushed. So a job never passes an earlier
 * one, and a relay that stands still holds up nobody.
 *
 * <p>Reading starts at the first row each time, since a low id can commit late. Only a backlog is
 * read page after page, so as not to search its deleted rows again. That pass ends at the highest
 * id of its start: a row with a lower one can't have waited for a commit that the pass has missed.
 */
final class QueueRelay {
  private static final long NO_END = Long.MAX_VALUE;
  private static final int SMALLEST_PAGE = 16;

  /** When commits bring this many rows at a time, a short wait saves many statements. */
  private static final int BUSY_ROWS = 8;

  private static final Duration BUSY_WAIT = Duration.ofMillis(10);
  private static final Duration WAIT_FOR_OTHER_RELAY = Duration.ofSeconds(1);
  private static final Duration LONGEST_BACK_OFF = Duration.ofSeconds(1);

  /**
   * What is to follow a page.
   *
   * @param pause how long to leave the queue alone, whatever commits
   * @param hasMore whether to go on after that without news of a commit
   */
  record Next(Duration pause, boolean hasMore) {
    static final Next AT_ONCE = new Next(Duration.ZERO, true);
  }

  private final String queue;
  private final QueueRows table;
  private final PushGuard guard;
  private final RefusedRows refused = new RefusedRows();
  private final TroubleLog trouble;
  private long afterId;
  private long endId = NO_END;
  private boolean passMovedRows;
  private int pageSize = Exchange.MAX_ITEMS;
  private int failures;

  QueueRelay(String queue, QueueRows table, PushGuard guard) {
    this.queue = queue;
    this.table = table;
    this.guard = guard;
    this.trouble = new TroubleLog("relay to queue \"" + queue + "\"");
  }

  /** Never throws: the rows stay, and the answer says when to try again. */
  Next relayPage() {
    try {
      guard.beforeReading();
      if (afterId == 0) {
        refused.startOver();
      }
      QueueRows.Page page = table.read(afterId, endId, refused.tenantsToLeaveUnread(), pageSize);
      PagePush push = new PagePush(queue, table, guard, refused, page.rows());
      try {
        push.run();
      } finally {
        delete(push.finished());
      }
      return after(page, push);
    } catch (RuntimeException | OutOfMemoryError e) {
      return backOff(e);
    }
  }

  /** Relays with no pauses, until nothing is left, something fails, or the time is over. */
  void relayUntil(long deadline) {
    failures = 0;
    boolean hasMore = true;
    while (hasMore && failures == 0 && System.nanoTime() - deadline < 0) {
      hasMore = relayPage().hasMore();
    }
  }

  boolean hasTokensToForget() {
    return guard.hasTokensToForget();
  }

  void forgetTokens() {
    if (guard.hasTokensToForget()) {
      guard.forget();
    }
  }

  private void delete(List<Row> rows) {
    table.delete(rows);
    guard.deleted(rows.stream().map(Row::token).toList());
  }

  private Next after(QueueRows.Page page, PagePush push) {
    int moved = push.finished().size();
    passMovedRows |= moved > 0;
    SluiceException refusal = push.queueRefusal();
    if (refusal != null) {
      // A full queue that is being worked has room again soon, but only for a few rows.
      failures = moved > 0 ? 0 : failures;
      pageSize = moved > 0 ? pageSizeAfter(moved) : Exchange.MAX_ITEMS;
      return backOff(refusal);
    }
    if (push.isOutdated()) {
      return Next.AT_ONCE;
    }
    failures = 0;
    trouble.ended();
    if (!page.isFull()) {
      boolean mayHaveNewRows = endId != NO_END && passMovedRows;
      endPass();
      return new Next(moved >= BUSY_ROWS ? BUSY_WAIT : Duration.ZERO, mayHaveNewRows);
    }
    // Large payloads end a page early, and the rows beyond it would be read in vain each time.
    pageSize = pageSizeAfter(page.rows().size());
    if (push.metAnotherRelay()) {
      endPass();
      return new Next(WAIT_FOR_OTHER_RELAY, true);
    }
    if (endId == NO_END) {
      endId = table.lastId();
    } else {
      afterId = page.lastId();
    }
    return Next.AT_ONCE;
  }

  private static int pageSizeAfter(int rows) {
    return Math.min(Exchange.MAX_ITEMS, Math.max(SMALLEST_PAGE, 2 * rows));
  }

  private Next backOff(Throwable error) {
    trouble.report(error);
    endPass();
    failures = Math.min(failures + 1, 10);
    long millis = Math.min(LONGEST_BACK_OFF.toMillis(), 5L << failures);
    return new Next(Duration.ofMillis(millis), true);
  }

  private void endPass() {
    afterId = 0;
    endId = NO_END;
    passMovedRows = false;
  }
}
