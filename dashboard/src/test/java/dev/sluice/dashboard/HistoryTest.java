package dev.sluice.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Link;
import dev.sluice.dashboard.internal.sampling.History;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class HistoryTest {
  private final Instant now = Instant.now().truncatedTo(ChronoUnit.MINUTES);
  private RedisServer server;
  private Redis redis;
  private History history;

  @BeforeEach
  void connect(RedisServer server) {
    this.server = server;
    redis = Redis.connect(server.url());
    history = new History(Link.of(redis));
  }

  @AfterEach
  void close() {
    redis.close();
  }

  @Test
  void givesRatesAndGapsAndOneSampleForEachStep() {
    history.record(Samples.at(now.minusSeconds(600), 5, 0, 0, 0));
    history.record(Samples.at(now.minusSeconds(590), 6, 100, 50, 0));
    history.record(Samples.at(now.minusSeconds(587), 99, 130, 60, 0));
    history.record(Samples.at(now.minusSeconds(580), 7, 0, 0, 0));
    history.record(Samples.at(now, 8, 900, 900, 0));

    List<History.Point> points = history.read("jobs", History.Range.HOUR);
    assertThat(points).extracting(History.Point::ready).containsExactly(5L, 6L, 7L, null, 8L);
    assertThat(points)
        .extracting(History.Point::acked)
        .containsExactly(null, 5.0, null, null, null);
  }

  @Test
  void isBoundedAndExpires() {
    IntStream.range(0, 800)
        .forEach(i -> history.record(Samples.at(now.minusSeconds(8000 - 10L * i), i, 0, 0, 0)));
    assertThat(server.command("LLEN", hourKey())).isEqualTo(360L);
    assertThat((Long) server.command("TTL", hourKey())).isBetween(3540L, 3600L);
    assertThat(history.read("jobs", History.Range.DAY)).hasSizeBetween(27, 28);
    history.delete("jobs");
    assertThat(server.command("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void anIdleQueueTakesOneEntry() {
    IntStream.range(0, 30)
        .forEach(i -> history.record(Samples.at(now.minusSeconds(300 - 10L * i), 4, 9, 5, 0)));
    assertThat(server.command("LLEN", hourKey())).isEqualTo(1L);
    assertThat(history.read("jobs", History.Range.HOUR))
        .hasSize(30)
        .allMatch(point -> point.ready() == 4);
  }

  @Test
  void outlivesTheDashboardThatRecordedIt() {
    ReliableQueue<String> jobs = ReliableQueue.open(redis, "jobs", Codec.string());
    jobs.pushAll(List.of("a", "b"));
    try (Dashboard first = Dashboard.on(redis).port(0).start()) {
      await().until(() -> !history.read("jobs", History.Range.HOUR).isEmpty());
    }
    jobs.admin().purge();
    try (Dashboard second = Dashboard.on(redis).port(0).start()) {
      assertThat(
              Client.on(second.port())
                  .get("/api/queues/jobs/history?range=day")
                  .json()
                  .at("/0/ready")
                  .asInt())
          .isEqualTo(2);
    }
  }

  private String hourKey() {
    return Link.of(redis).globalKey("history:hour:jobs");
  }
}
