package dev.sluice.delayed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.Settlement;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DelayedStoreTest extends DelayedFixture {
  private long calls;

  @Test
  void aRepeatedPushAddsNothing() throws InterruptedException {
    List<Outgoing> items = List.of(new Outgoing("id", "p".getBytes(UTF_8), PushOptions.defaults()));
    List<PushResult> first = queue.store().push(new Call("lane", 1), items, 0);
    assertThat(drain()).containsExactly("p");
    assertThat(queue.store().push(new Call("lane", 1), items, 0)).isEqualTo(first);
    assertThat(drain()).isEmpty();
  }

  @Test
  void aRepeatedExchangeGivesTheSameAnswer() {
    queue.pushAll(List.of("a", "b", "c", "d"));
    Claim a = claim(1, true).claims().get(0);
    Exchange exchange = exchange(List.of(new Settlement(a, Outcome.ACK)), List.of(), 2, true);
    Exchange.Result first = queue.store().exchange(exchange);
    Exchange.Result second = queue.store().exchange(exchange);
    assertThat(second.refused()).isEmpty();
    assertThat(second.claims().stream().map(Claim::token))
        .hasSize(2)
        .containsExactlyElementsOf(first.claims().stream().map(Claim::token).toList());
    assertThat(counts()).containsExactly(1L, 0L, 2L, 0L);
  }

  @Test
  void anOldTokenChangesNothingAfterRecovery() {
    queue.push("p");
    Claim old = claim(1, true).claims().get(0);
    loseLeases();
    assertThat(claim(1, true).claims()).hasSize(1);
    for (Outcome outcome : List.of(Outcome.ACK, Outcome.RELEASE)) {
      Exchange late = exchange(List.of(new Settlement(old, outcome)), List.of(), 0, true);
      assertThat(queue.store().exchange(late).refused()).containsExactly(old);
    }
    assertThat(queue.store().exchange(exchange(List.of(), List.of(old), 0, true)).refused())
        .containsExactly(old);
    assertThat(counts()).containsExactly(0L, 0L, 1L, 0L);
  }

  @Test
  void suspectsGoOneAtATime() {
    queue.pushAll(List.of("a", "b", "c"));
    for (int i = 0; i < 2; i++) {
      assertThat(claim(10, true).claims()).hasSize(3);
      loseLeases();
    }
    Exchange.Result barred = claim(10, false);
    assertThat(barred.claims()).isEmpty();
    assertThat(barred.more()).isFalse();
    assertThat(claim(10, true).claims()).singleElement().matches(Claim::suspect);
  }

  @Test
  void aTaskForLaterOnlySaysWhen() {
    queue.add("p", inAnHour);
    Exchange.Result result = claim(1, true);
    assertThat(result.more()).isFalse();
    assertThat(result.nextDue()).isBetween(HOUR.minusMinutes(5), HOUR.plusMillis(1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  void batchesAreBoundedInBytes(boolean dispatchedBefore) throws InterruptedException {
    queue.pushAll(numbered(5).stream().map(name -> name + "x".repeat(3 << 20)).toList());
    if (dispatchedBefore) {
      DelayedQueues.of(List.of(queue)).dispatch();
    }
    assertThat(claim(100, true).claims()).hasSize(2);
    assertThat(drain().stream().map(payload -> payload.substring(0, 6)))
        .containsExactly("task 2", "task 3", "task 4");
  }

  private void loseLeases() {
    server.command("ZUNIONSTORE", "{tasks}:leases", "1", "{tasks}:leases", "WEIGHTS", "0");
  }

  private Exchange.Result claim(int max, boolean acceptsSuspect) {
    return queue.store().exchange(exchange(List.of(), List.of(), max, acceptsSuspect));
  }

  private Exchange exchange(List<Settlement> ends, List<Claim> renewals, int max, boolean suspect) {
    Duration lease = HOUR.multipliedBy(2);
    return new Exchange(
        new Call("lane", ++calls), "me", ends, renewals, max, lease, true, suspect, 5);
  }
}
