package dev.sluice.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** The oldest age counts only the time in which an item could have run. */
class BlockAgeTest extends BlockFixture {
  @Test
  void theWaitForABlockDoesNotCount() {
    pushMany(2, 10, 20);
    Instant beforeBlock = aLaterTime();

    queue.reportBlock(9);

    assertThat(readySince()).isAfterOrEqualTo(beforeBlock);
    queue.poll().orElseThrow().ack();
    assertThat(readySince()).isAfterOrEqualTo(beforeBlock);
  }

  @Test
  void newBlocksDoNotHideAStall() {
    pushMany(1, 10, 20);
    pushMany(1, 9, 20);
    queue.reportBlock(8);
    Instant since = readySince();
    aLaterTime();

    queue.reportBlock(9);
    queue.reportBlock(10);

    assertThat(readySince()).isEqualTo(since);
  }

  @Test
  void theTimeAmongTheDeadDoesNotCount() {
    pushMany(1, 4, 20);
    queue.poll().orElseThrow().giveUp("no");
    Instant beforeRequeue = aLaterTime();

    admin.requeue(Selection.of(State.DEAD));

    assertThat(readySince()).isAfterOrEqualTo(beforeRequeue);
  }

  @Test
  void anItemThatIsTooOldToRunIsNotCorrected() {
    pushMany(1, 4, 4);
    queue.poll().orElseThrow().giveUp("no");
    Item dead = items(State.DEAD).get(0);
    queue.reportBlock(4);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> admin.requeueCorrected(dead, new byte[1]))
        .withMessageContaining("its last block, 4, has passed");
    assertThat(counts()).containsExactly(0L, 0L, 0L, 1L);
  }

  private Instant readySince() {
    QueueStats stats = admin.stats();
    return stats.at().minus(stats.oldestAge());
  }

  private Instant aLaterTime() {
    Instant start = admin.stats().at();
    return await().until(() -> admin.stats().at(), start.plusMillis(5)::isBefore);
  }
}
