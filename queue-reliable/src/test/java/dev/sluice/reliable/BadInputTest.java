package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.RedisOutOfMemoryException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest extends QueueFixture {
  @Test
  void onePayloadOverTheLimitStopsAWholePush() {
    Queue<String> small = open(DEFAULTS.withMaxPayloadBytes(4));
    assertThatThrownBy(() -> small.pushAll(List.of("1234", "12345")))
        .hasMessage("The payload has 5 bytes, over the limit of 4 for queue \"q\"");
    assertThatThrownBy(() -> queue.push("x".repeat((16 << 20) + 1)))
        .hasMessageContaining("over the limit of 16777216");
    assertThatThrownBy(() -> queue.push("x", PLAIN.withBlocks(1, 2)))
        .isInstanceOf(UnsupportedFeatureException.class)
        .hasMessageContaining("no block ranges");
    assertNothingIsLeft();
  }

  @Test
  void aJobThatWouldExpireDuringItsDelayIsRefused() {
    PushOptions inAMinute = PLAIN.withDelay(Duration.ofMinutes(1));
    assertThatThrownBy(() -> queue.push("x", inAMinute.withExpiry(Duration.ofMinutes(1))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("60000 ms is not beyond its delay of 60000 ms");
    assertNothingIsLeft();
    assertThat(queue.push("x", inAMinute.withExpiry(Duration.ofMinutes(2))).duplicate()).isFalse();
  }

  @Test
  void anAsynchronousPushThatFailsIsLoggedThoughNobodyLooks() throws Throwable {
    admin.setLimits(Limits.none().withMaxDepth(1));
    queue.push("fits");
    String log =
        logOf(
            () -> {
              var unused = numbers(5).stream().map(queue::pushAsync).toList();
              queue.pushAll(List.of());
            });
    assertThat(log).containsOnlyOnce("An asynchronous push to queue \"q\" failed").contains("full");
  }

  @Test
  void badNamesAreRefused() {
    Map.of(
            "",
            "empty",
            "x".repeat(201),
            "at most 200",
            "a{b",
            "braces",
            "a}",
            "braces",
            "a\nb",
            "U+000A")
        .forEach(
            (name, cause) ->
                assertThatThrownBy(() -> ReliableQueue.open(redis, name, Codec.string()))
                    .hasMessageStartingWith("A queue name")
                    .hasMessageContaining(cause));
    assertThat(Queues.of(redis).names()).containsExactly("q");
  }

  @ParameterizedTest
  @ValueSource(strings = {"two words", "a:b", "a/b", "<b>", "очередь 世界 😀", "sluice", "\"%s'"})
  void everyOtherNameWorks(String name) {
    ReliableQueue.open(redis, name, Codec.string()).push("job");
    assertThat(Queues.of(redis).admin(name).stats().ready()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"taken", "{taken}:jobs", "{taken}:meta"})
  void aKeyOfAnotherTypeIsNamedAndLeftAlone(String key) {
    server.command("SET", key, "mine");
    assertThatThrownBy(() -> ReliableQueue.open(redis, "taken", Codec.string()))
        .isInstanceOf(WrongTypeException.class)
        .hasMessageContaining(key + "\" holds a Redis string");
    assertThat(server.command("KEYS", "*taken*")).isEqualTo(List.of(key));
  }

  @Test
  void anotherStyleOrANewerFormatIsRefused() {
    server.command("HSET", "{q}:meta", "format", "3");
    assertThatThrownBy(() -> open(DEFAULTS))
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("format 3");
    server.command("HSET", "{q}:meta", "style", "fifo");
    assertThatThrownBy(() -> open(DEFAULTS))
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("style fifo, not reliable");
  }

  @ParameterizedTest
  @ValueSource(strings = {"format", "style"})
  void anOpenHandleStopsOnceItsQueueHasChanged(String field) {
    queue.push("before");
    server.command("HSET", "{q}:meta", field, "3");
    assertThatThrownBy(() -> queue.push("after"))
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining(field + " 3");
    assertThatThrownBy(queue::poll).isInstanceOf(ConflictException.class);
    assertThat(server.command("LLEN", "{q}:ready")).isEqualTo(1L);
  }

  @Test
  void removingAQueueLeavesAnotherProgramsKeyOfItsName() {
    server.command("SET", "q", "theirs");
    admin.remove();
    assertThat(server.command("KEYS", "*q")).isEqualTo(List.of("q"));
  }

  @Test
  void namespacesNestAndKeepQueuesApart() {
    Redis nested = redis.namespace("app").namespace("eu");
    ReliableQueue.open(nested, "q", Codec.string()).push("job");
    assertThat(server.command("LLEN", "{app:eu:q}:ready")).isEqualTo(1L);
    assertThat(queue.poll()).isEmpty();
    assertThat(Queues.of(redis.namespace("app")).names()).isEmpty();
    assertThatThrownBy(() -> Queues.of(nested).admin("nope")).isInstanceOf(NotFoundException.class);
  }

  @Test
  void aFullRedisRefusesPushesButCanBeDrainedAndPurged() {
    queue.pushAll(numbers(100));
    server.command("CONFIG", "SET", "maxmemory", "1");
    try (Redis late = Redis.connect(server.url())) {
      assertThatThrownBy(() -> queue.push("more")).isInstanceOf(RedisOutOfMemoryException.class);
      next().giveUp("no");
      Worker.on(ReliableQueue.open(late, "q", Codec.string()))
          .untilEmpty()
          .start(job -> {})
          .awaitShutdown();
      assertThat(admin.stats().totals().acked()).isEqualTo(99);
      assertThat(admin.purge()).isEqualTo(1);
    } finally {
      server.command("CONFIG", "SET", "maxmemory", "0");
    }
  }

  @Test
  void anErrorNeverLooksLikeAnEmptyQueue() {
    server.stop();
    assertThatThrownBy(queue::poll)
        .isInstanceOf(RedisUnavailableException.class)
        .hasMessageContaining("127.0.0.1:" + server.port())
        .cause()
        .isNotNull();
    server.restart();
    queue.push("after a restart with no data");
    assertThat(Queues.of(redis).stats()).map(QueueStats::ready).containsExactly(1L);
  }
}
