package dev.sluice.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.PushOptions;
import dev.sluice.block.internal.BlockStyle;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import dev.sluice.core.spi.Subscription;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class BlockStoreTest extends BlockFixture {
  private long calls;

  @Test
  void repeatedCallsGiveTheSameAnswers() {
    Store store = Store.of(queue);
    List<Outgoing> items =
        Collections.nCopies(4, new Outgoing("", new byte[1], PushOptions.defaults()));
    assertThat(store.push(new Call("push", 1), items, 0))
        .isEqualTo(store.push(new Call("push", 1), items, 0));

    Settlement ack = new Settlement(claim(1, true).claims().get(0), Outcome.ACK);
    Exchange exchange = exchange(List.of(ack), 2, true);
    List<String> tokens = store.exchange(exchange).claims().stream().map(Claim::token).toList();
    Exchange.Result repeat = store.exchange(exchange);
    assertThat(repeat.claims()).extracting(Claim::token).hasSize(2).isEqualTo(tokens);
    assertThat(repeat.refused()).isEmpty();
    assertThat(counts()).containsExactly(1L, 0L, 2L, 0L);
  }

  @Test
  void itemsThatLostTwoLeasesGoAlone() {
    pushMany(3, 4, 4);
    for (int round = 0; round < 2; round++) {
      assertThat(claim(10, false).claims()).hasSize(3);
      server.command("ZUNIONSTORE", "{sims}:leases", "1", "{sims}:leases", "WEIGHTS", "0");
    }
    assertThat(claim(10, false)).matches(result -> result.claims().isEmpty() && !result.more());
    assertThat(claim(10, true).claims()).extracting(Claim::suspect).containsExactly(true);
  }

  @Test
  void aRenewalMovesTheEndOfTheLease() {
    queue.push("p");
    assertThat(queue.poll().orElseThrow().extend(Duration.ofDays(2))).isTrue();
    assertThat(claim(1, true).nextDue())
        .isBetween(Duration.ofDays(2).minusMinutes(1), Duration.ofDays(2).plusSeconds(1));
  }

  @Test
  void aLaterItemLetsConsumersSleepUntilItsBlockWakesThem() {
    queue.push("p", Priority.LOW, 5, 5);
    Exchange.Result result = claim(1, true);
    assertThat(result.more()).isFalse();
    assertThat(result.nextDue()).isNull();

    Semaphore wakeUps = new Semaphore(0);
    try (Subscription subscription =
        QueueContext.open(redis, "sims", new BlockStyle()).onWakeUp(wakeUps::release)) {
      await().until(wakeUps::tryAcquire); // Subscribing gives the first.
      queue.reportBlock(4);
      await().until(wakeUps::tryAcquire);
    }
  }

  @Test
  void batchesAreBoundedInBytes() {
    queue.pushAll(Collections.nCopies(4, "x".repeat(3 << 20)));
    assertThat(claim(100, true).claims()).hasSize(2);
  }

  private Exchange.Result claim(int max, boolean acceptsSuspect) {
    return Store.of(queue).exchange(exchange(List.of(), max, acceptsSuspect));
  }

  private Exchange exchange(List<Settlement> ends, int max, boolean suspect) {
    return new Exchange(
        new Call("lane", ++calls), "a b", ends, List.of(), max, PATIENCE, true, suspect, 5);
  }
}
