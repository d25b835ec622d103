package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.HostAndPort;

@Tag("slow")
class RedisSentinelsTest {
  @Test
  void theReplicaTakesOverFromAKilledPrimaryWhichThenRejoins() {
    try (RedisSentinels group = RedisSentinels.start()) {
      RedisServer first = group.primary();
      RedisServer second = group.replica();
      first.command("SET", "key", "value");
      await().until(() -> "value".equals(second.command("GET", "key")));

      assertThat(group.killPrimary()).isSameAs(second).isSameAs(group.primary());
      assertThat(first.isRunning()).isFalse();
      assertThat(second.command("APPEND", "key", "s")).isEqualTo(6L);
      assertThatThrownBy(group::killPrimary).hasMessageContaining("call heal() first");

      group.heal();
      assertThat(first.command("GET", "key")).isEqualTo("values");
      assertThat(group.failover()).isSameAs(first);
    }
  }

  @Test
  void failsOverOnCommandWithSeparatePasswords() {
    try (RedisSentinels group =
        RedisSentinels.startWithSentinelPassword("watch word", "--requirepass", "data word")) {
      RedisServer demoted = group.primary();
      RedisServer promoted = group.failover();
      group.heal();

      assertThatThrownBy(() -> demoted.command("SET", "key", "value"))
          .hasMessageContaining("READONLY");
      assertThat(group.addresses()).hasSize(3);
      String[] ask = {"SENTINEL", "GET-MASTER-ADDR-BY-NAME", group.masterName()};
      for (String address : group.addresses()) {
        HostAndPort sentinel = HostAndPort.from(address);
        assertThat(Commands.send(sentinel, "watch word", ask))
            .isEqualTo(List.of("127.0.0.1", Integer.toString(promoted.port())));
        assertThatThrownBy(() -> Commands.send(sentinel, "data word", ask))
            .hasMessageContaining("WRONGPASS");
      }
    }
  }
}
