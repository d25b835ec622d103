package dev.sluice.block;

import static dev.sluice.block.Priority.HIGH;
import static dev.sluice.block.Priority.LOW;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Delivery;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueFullException;
import dev.sluice.api.RedisOutOfMemoryException;
import dev.sluice.api.admin.State;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.RedisClient;

class BlockQueueTest extends BlockFixture {
  @Test
  void checksRangesAndCapacityOnPush() {
    queue = open(BlockOptions.defaults().withProcessableLimits(3, 4).withUnprocessableLimits(1, 2));
    assertThatThrownBy(() -> queue.push("p", LOW, 2, 3))
        .isInstanceOf(IllegalArgumentException.class)
        .isInstanceOf(StaleRangeException.class)
        .hasMessage("The block range 2-3 is stale: queue \"sims\" is at block 3");
    queue.push("p", LOW, 2, 4);
    queue.push("p", LOW, 3, 5);
    queue.push("p", LOW, 4, 6);
    queue.push("p", LOW, 5, 5);
    assertThatThrownBy(() -> queue.push("p", LOW, 4, 4)).isInstanceOf(QueueFullException.class);
    queue.push("p", HIGH, 4, 4);
    assertThatThrownBy(() -> queue.push("p", LOW, 5, 6)).isInstanceOf(QueueFullException.class);
    queue.push("p", HIGH, 5, 6);
    assertThatThrownBy(() -> queue.push("p", HIGH, 5, 6)).isInstanceOf(QueueFullException.class);
    assertThat(counts()).containsExactly(4L, 2L, 0L, 0L);

    queue.reportBlock(4);
    assertThat(counts()).containsExactly(4L, 0L, 0L, 0L);
    assertThat(admin.stats().totals().dropped()).isEqualTo(2);
  }

  @Test
  void aRefusedBulkPushStoresNothing() {
    queue = open(BlockOptions.defaults());
    assertThatThrownBy(() -> pushMany(1025, 4, 4)).isInstanceOf(QueueFullException.class);
    assertThatThrownBy(() -> queue.push("p", LOW, 6, 5)).hasMessageContaining("invalid");
    assertThatThrownBy(() -> queue.push("p", LOW, 6, Long.MAX_VALUE))
        .hasMessageContaining("block number");
    assertThat(counts()).containsOnly(0L);
    pushMany(1024, 4, 4);
  }

  @Test
  void aMixedBulkPushCountsEachItemAgainstItsOwnLimit() {
    queue = open(BlockOptions.defaults());
    PushOptions next = PushOptions.defaults().withBlocks(4, 9);
    List<Message<String>> messages =
        new ArrayList<>(Collections.nCopies(1000, new Message<>("p", next)));
    messages.addAll(Collections.nCopies(100, new Message<>("p", next.withPriority(1))));
    messages.addAll(Collections.nCopies(100, new Message<>("p", next.withBlocks(5, 9))));
    assertThat(queue.pushEach(messages)).hasSize(1200);
    assertThat(counts()).containsExactly(1100L, 100L, 0L, 0L);
  }

  @Test
  void aBulkPushOfOneClassIsRefusedWholeWhateverItsLastBlocks() {
    queue = open(BlockOptions.defaults());
    List<Message<String>> messages =
        IntStream.range(0, 1025)
            .mapToObj(i -> new Message<>("p", PushOptions.defaults().withBlocks(4, 4 + i)))
            .toList();
    assertThatThrownBy(() -> queue.pushEach(messages)).isInstanceOf(QueueFullException.class);
    assertThat(counts()).containsOnly(0L);
  }

  @Test
  void servesByPriorityThenRetriesThenSubmission() throws InterruptedException {
    queue.push("retried", LOW, 4, 4);
    queue.poll().orElseThrow().fail(new IllegalStateException());
    queue.push("z first", LOW, 4, 9);
    queue.push("a second", LOW, 1, 4);
    queue.push("later", HIGH, 5, 5);
    queue.push("high", PushOptions.defaults().withPriority(7).withBlocks(4, 4));
    assertThat(pullAll()).containsExactly("high", "z first", "a second", "retried");
  }

  @Test
  void membersHaveTheDocumentedLayout() {
    Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    String id = queue.push("abc", LOW, 2, 0x0102030405L);
    try (RedisClient client = RedisClient.create(server.url())) {
      byte[] member = client.zrange("{sims}:items".getBytes(UTF_8), 0, 0).get(0);
      assertThat(client.zscore("{sims}:items".getBytes(UTF_8), member)).isEqualTo(4);
      assertThat(HexFormat.of().formatHex(member))
          .isEqualTo("010000" + id + "0000000102030405616263");
    }
    Instant submitted = Instant.ofEpochSecond(0, Long.parseLong(id, 16));
    assertThat(submitted).isBetween(before, Instant.now());
  }

  @Test
  void theBlockOnlyRises() {
    assertThat(open(ROOMY).reportBlock(2)).isEqualTo(3);
    assertThat(queue.reportBlock(3)).isEqualTo(3);
    assertThatThrownBy(() -> queue.reportBlock(2)).hasMessageContaining("reported 3 and now 2");
    assertThatThrownBy(() -> queue.reportBlock(-1)).hasMessageContaining("block number");
    assertThat(queue.currentBlock()).isEqualTo(3);
  }

  @Test
  void anItemWithNoRangeNeverGoesStale() {
    queue.push("");
    queue.reportBlock(BlockQueue.MAX_BLOCK - 1);
    Delivery<String> delivery = queue.poll().orElseThrow();
    assertThat(delivery.payload()).isEmpty();
    assertThat(delivery.targetBlock()).hasValue(BlockQueue.MAX_BLOCK);
  }

  @Test
  void manyPassedItemsMoveUpOrAreDropped() {
    pushMany(2500, 4, 4);
    pushMany(2500, 4, 9);
    queue.push("high", HIGH, 6, 7);
    queue.reportBlock(6);
    assertThat(admin.stats().totals().dropped()).isEqualTo(2500);
    assertThat(queue.poll().orElseThrow().payload()).isEqualTo("high");
    assertThat(queue.poll().orElseThrow().targetBlock()).hasValue(7);
  }

  @Test
  void consumersFinishTheMoveIfTheReporterDied() {
    pushMany(2500, 4, 9);
    queue.push("high", HIGH, 5, 9);
    server.command("HSET", "{sims}:meta", "block", "6");
    assertThat(queue.poll().orElseThrow().payload()).isEqualTo("high");
  }

  @Test
  void theEndOfTheRangeIsAVisibleEnding() {
    queue.push("p", LOW, 4, 4);
    assertThat(queue.poll().orElseThrow().nextBlock()).isTrue();
    assertThat(items(State.DEAD).get(0).failure().error()).contains("no next block");
  }

  @Test
  void clearDeletesEverything() {
    pushMany(3, 4, 4);
    queue.poll().orElseThrow().giveUp("no use");
    queue.clear();
    assertThat(server.command("KEYS", "{sims}*")).isEqualTo(List.of());
    assertThat(queue.reportBlock(1)).isEqualTo(1);
  }

  @Test
  void aFullRedisRefusesPushesButDrains() {
    pushMany(2, 5, 5);
    server.command("CONFIG", "SET", "maxmemory", "1");
    try {
      assertThatThrownBy(() -> queue.push("p")).isInstanceOf(RedisOutOfMemoryException.class);
      queue.reportBlock(4);
      assertThat(queue.poll().orElseThrow().ack()).isTrue();
      assertThat(admin.purge()).isEqualTo(1);
    } finally {
      server.command("CONFIG", "SET", "maxmemory", "0");
    }
  }
}
