package dev.sluice.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class AuditTrailTest {
  @Test
  void listsANamespacesEntriesNewestFirst(RedisServer server) {
    try (Redis redis = Redis.connect(server.url())) {
      Instant before = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      AuditTrail trail = AuditTrail.of(redis);
      trail.record("admin", "pause", "emails", "");
      trail.record("script", "requeue", "größe <b>", "3 dead items");

      List<AuditTrail.Entry> entries = trail.recent(10);

      assertThat(entries).extracting(AuditTrail.Entry::action).containsExactly("requeue", "pause");
      Instant at = entries.get(0).at();
      assertThat(at).isBetween(before, Instant.now());
      assertThat(trail.recent(1))
          .containsExactly(
              new AuditTrail.Entry(at, "script", "requeue", "größe <b>", "3 dead items"));
      assertThat(AuditTrail.of(redis.namespace("other")).recent(10)).isEmpty();
    }
  }

  @Test
  @Tag("slow")
  void boundsTheNumberAndTheSizeOfEntries(RedisServer server) {
    try (Redis redis = Redis.connect(server.url())) {
      AuditTrail trail = AuditTrail.of(redis);
      IntStream.rangeClosed(1, 1004).forEach(i -> trail.record("admin", "pause", "q" + i, ""));
      trail.record("admin", "purge", "last", "x".repeat(10_000));

      List<AuditTrail.Entry> entries = trail.recent(5000);

      assertThat(entries).hasSize(1000);
      assertThat(entries.get(0).detail()).hasSize(500);
      assertThat(entries.get(999).queue()).isEqualTo("q6");
    }
  }

  @Test
  void recordsOnAFullRedis() {
    try (RedisServer server = RedisServer.start("--maxmemory", "1");
        Redis redis = Redis.connect(server.url())) {
      AuditTrail.of(redis).record("admin", "purge", "emails", "9 items");

      assertThat(AuditTrail.of(redis).recent(5)).hasSize(1);
    }
  }
}
