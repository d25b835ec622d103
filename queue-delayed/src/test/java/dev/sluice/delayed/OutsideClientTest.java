package dev.sluice.delayed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.core.Worker;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A bare Redis client is the other side, with only the documented keys. */
class OutsideClientTest extends DelayedFixture {
  @Test
  void inputFromBeforeTheQueueExistedIsApplied() {
    server.command("XADD", "{new}:input", "*", "payload", "p", "start_at", "42");
    server.command("XADD", "{new}:input", "*", "payload", "p", "start_at", "43");
    server.command("XADD", "{new}:input", "*", "payload", "p", "start_at", "41");
    DelayedQueue<String> opened = DelayedQueue.open(redis, "new", Codec.string());
    assertThat(opened.poll().orElseThrow().dueAt()).contains(nanos(42));
    assertThat(opened.poll()).isEmpty();
    assertThat(server.command("EXISTS", "{new}:input")).isEqualTo(0L);
  }

  @Test
  void longInputIsAppliedInOrderBeforeAnythingLeaves() throws InterruptedException {
    input("payload", "moved", "start_at", "1");
    server.command(
        "EVAL", "for i = 0, 2499 do redis.call('XADD', KEYS[1], '*', 'payload', 'task ' .. i) end",
        "1", "{tasks}:input");
    input("payload", "moved", "start_at", Tasks.nanos(inAnHour), "replace", "1");
    assertThat(drain()).isEqualTo(numbered(2500));
    assertThat(items(State.DELAYED).get(0).options().dueAt()).contains(inAnHour);
  }

  @Test
  void ourOwnCallsComeAfterEarlierInput() {
    input("payload", "kept", "start_at", "42");
    assertThat(queue.add("kept", nanos(7))).isFalse();
    input("payload", "cancelled");
    assertThat(queue.cancel("cancelled")).isTrue();
  }

  @Test
  void anIdleWorkerSeesInput() throws InterruptedException {
    BlockingQueue<String> seen = new LinkedBlockingQueue<>();
    try (Worker worker = Worker.on(queue).start(task -> seen.add(task.payload()))) {
      await().until(() -> "1".equals(server.command("HGET", "{tasks}:meta", "idle")));
      input("payload", "p");
      assertThat(seen.poll(30, TimeUnit.SECONDS)).isEqualTo("p");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "body x, body x, no field \"payload\"",
    "payload p start_at soon, p, not \"soon\"",
    "payload p start_at -1, p, not \"-1\"",
    "payload p start_at 1e9, p, not \"1e9\"",
    "payload p start_at 99999999999999999999, p, from 1970 to 2200",
    "payload p replace yes, p, replace must be 1 or 0"
  })
  void aMalformedEntryIsDeadAndTheRestFlows(String fields, String bytes, String reason)
      throws InterruptedException {
    input(fields.split(" "));
    input("payload", "good");
    assertThat(drain()).containsExactly("good");
    Item dead = items(State.DEAD).get(0);
    assertThat(dead.payload()).asString(UTF_8).isEqualTo(bytes);
    assertThat(dead.failure().error()).contains(reason);
  }

  @Test
  void anOutsideConsumerReadsWhatIsDispatched() {
    DelayedOptions options = DelayedOptions.defaults().withConsumerGroup("mailers");
    DelayedQueue.open(redis, "tasks", Codec.string(), options);
    queue.add("now", nanos(1_700_000_000_123_456_789L));
    queue.add("later", inAnHour);
    assertThat(DelayedQueues.of(List.of(queue)).dispatch()).contains(inAnHour);

    List<?> entry = readAsOutsider("mailers");
    assertThat(entry.get(1))
        .isEqualTo(List.of("payload", "now", "start_at", "1700000000123456789"));
    assertThat(admin.stats().holders())
        .extracting(QueueStats.Holder::consumer)
        .containsExactly("outsider");
    server.command("XACK", "{tasks}:ready", "mailers", (String) entry.get(0));
    assertThat(counts()).containsExactly(0L, 1L, 0L, 0L);
    assertThat(queue.poll()).isEmpty();
    assertThat(server.command("XLEN", "{tasks}:ready")).isEqualTo(0L);
  }

  @Test
  void whatAnOutsideConsumerAbandonsComesAgain() {
    queue.push("p");
    DelayedQueues.of(List.of(queue)).dispatch();
    String id = (String) readAsOutsider("sluice").get(0);
    assertThat(queue.poll()).isEmpty();
    server.command("XCLAIM", "{tasks}:ready", "sluice", "outsider", "0", id, "IDLE", "31000");
    assertThat(queue.poll().orElseThrow().payload()).isEqualTo("p");
  }

  @Test
  void theDispatchLoopRunsUntilItIsInterrupted() throws InterruptedException {
    FutureTask<Void> loop =
        new FutureTask<>(
            () -> {
              DelayedQueues.of(List.of(queue)).dispatchUntilInterrupted();
              return null;
            });
    Thread thread = new Thread(loop);
    thread.start();
    input("payload", "outside");
    queue.push("ours", PushOptions.defaults().withDelay(Duration.ofMillis(100)));
    await().until(() -> server.command("XLEN", "{tasks}:ready").equals(2L));
    thread.interrupt();
    assertThatThrownBy(loop::get).hasCauseInstanceOf(InterruptedException.class);
    assertThat(drain()).containsExactly("outside", "ours");
  }

  private void input(String... fields) {
    server.command(
        Stream.concat(Stream.of("XADD", "{tasks}:input", "*"), Stream.of(fields))
            .toArray(String[]::new));
  }

  private List<?> readAsOutsider(String group) {
    Object reply =
        server.command("XREADGROUP", "GROUP", group, "outsider", "STREAMS", "{tasks}:ready", ">");
    List<?> stream = (List<?>) ((List<?>) reply).get(0);
    return (List<?>) ((List<?>) stream.get(1)).get(0);
  }
}
