package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Delivery;
import dev.sluice.api.Message;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Priorities and ordered groups. */
class OrderTest extends QueueFixture {
  private void push(String payload, int priority) {
    queue.push(payload, PLAIN.withId(payload).withPriority(priority));
  }

  private void pushGrouped(String... payloads) {
    for (String payload : payloads) {
      queue.push(payload, PLAIN.withId(payload).withGroup(payload.substring(0, 1)));
    }
  }

  @Test
  void higherPrioritiesGoFirstInPushOrder() {
    push("low z", -1000);
    push("plain z", 0);
    push("high z", 1000);
    push("low a", -1000);
    push("high a", 1000);
    push("plain a", 0);
    queue.push("low front", PLAIN.withPriority(-1000).toFront());
    queue.push("plain front", PLAIN.toFront());
    List<String> expected =
        List.of(
            "high z", "high a", "plain front", "plain z", "plain a", "low front", "low z", "low a");
    assertThat(payloads(State.READY)).isEqualTo(expected);
    assertThat(queue.peekLast().orElseThrow().payload()).isEqualTo("low a");
    assertThat(drain()).isEqualTo(expected);
  }

  @Test
  void prioritiesDoNotMixAfterTrillionsOfJobs() throws Exception {
    server.command("HSET", "{q}:meta", "sequence", Long.toString(1L << 42));
    push("high", 2);
    queue.push("low front", PLAIN.withPriority(1).toFront());
    assertThat(drain()).containsExactly("high", "low front");
  }

  @Test
  void aJobKeepsItsPriorityThroughDelayRetryRecoveryAndRequeue() throws Exception {
    push("plain", 0);
    queue.push("high", PLAIN.withPriority(5).withDelay(Duration.ofDays(1)));
    admin.requeue(Selection.of(State.DELAYED));
    next().retryAfter(Duration.ZERO);
    assertThat(loseLeases(1)).map(Delivery::payload).containsExactly("high");
    push("higher", 6);
    assertThat(next().payload()).isEqualTo("higher");
    next().giveUp("no");
    admin.requeue(Selection.of(State.DEAD));
    assertThat(drain()).containsExactly("high", "plain");
  }

  @Test
  void aGroupRunsOneJobAtATimeWhileOthersRunBesideIt() throws Exception {
    pushGrouped("a1", "a2", "a3", "b1", "b2");
    queue.push("free");
    List<Delivery<String>> first = queue.pull(10, LONG);
    assertThat(first).map(Delivery::payload).containsExactly("a1", "b1", "free");
    assertThat(queue.poll()).isEmpty();
    assertThat(admin.stats().ready()).isEqualTo(3);
    assertThat(payloads(State.READY)).containsExactly("a2", "a3", "b2");
    queue.ack(first);
    assertThat(drain()).containsExactly("a2", "b2", "a3");
    assertNothingIsLeft();
  }

  @Test
  void aGroupWaitsForItsRetryAndLostLeaseButNotForItsDead() throws Exception {
    pushGrouped("a1", "a2");
    next().retryAfter(Duration.ofDays(1));
    assertThat(queue.poll()).isEmpty();
    admin.requeue(Selection.of(State.DELAYED));
    loseLeases(1);
    Delivery<String> again = next();
    assertThat(again.payload()).isEqualTo("a1");
    again.giveUp("no");
    admin.requeue(Selection.of(State.DEAD));
    assertThat(drain()).containsExactly("a2", "a1");
    assertNothingIsLeft();
  }

  @Test
  void withinAGroupPushOrderBeatsPriorityAndDelay() {
    queue.push("first", PLAIN.withGroup("g").withDelay(Duration.ofDays(1)));
    queue.push("second", PLAIN.withGroup("g").withPriority(9));
    queue.push("third", PLAIN.withGroup("g").withDelay(Duration.ofDays(1)));
    assertThat(queue.poll()).isEmpty();
    admin.requeue(Selection.of(State.DELAYED));
    assertThat(drain()).containsExactly("first", "second");
    assertThat(payloads(State.DELAYED)).containsExactly("third");
  }

  @Test
  void deletingOrExpiringAGroupsJobLetsTheNextOneRun() {
    queue.push("a0", PLAIN.withGroup("a").withExpiry(BLINK));
    pushGrouped("a1", "a2", "a3", "a4", "ab");
    Instant pushed = redisTime();
    await().until(() -> redisTime().isAfter(pushed.plusMillis(2)));
    assertThat(next().payload()).isEqualTo("a1");
    queue.delete("a3");
    queue.delete("a1");
    queue.delete("a2");
    assertThat(drain()).containsExactly("a4", "ab");
    assertNothingIsLeft();
  }

  @Test
  void deletingAllReadyJobsTakesWholeGroups() {
    queue.pushEach(
        numbers(1800).stream()
            .map(n -> new Message<>(n, PLAIN.withGroup("g" + Integer.parseInt(n) % 3)))
            .toList());
    assertThat(admin.delete(Selection.of(State.READY))).isEqualTo(1800);
    assertNothingIsLeft();
  }
}
