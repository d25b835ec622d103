package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;

@Tag("slow")
class RedisClusterTest {
  @Test
  void aSlotMigratesInStepsThatAClientCanSee() {
    try (RedisCluster cluster = RedisCluster.start("--requirepass", "secret")) {
      RedisServer source = cluster.ownerOf("{q}");
      source.command("MSET", "{q}:a", "1", "{q}:b", "2");

      SlotMigration migration = cluster.beginMigration("{q}");
      assertThat(migration.source()).isSameAs(source);
      assertThat(migration.keysLeft()).isEqualTo(2);

      String moved = migration.moveKeys(1).get(0);
      assertThat(migration.keysLeft()).isEqualTo(1);
      assertThatThrownBy(() -> source.command("GET", moved)).hasMessageStartingWith("ASK");
      assertThatThrownBy(() -> source.command("MGET", "{q}:a", "{q}:b"))
          .hasMessageStartingWith("TRYAGAIN");

      migration.finish();
      assertThat(cluster.ownerOf("{q}")).isSameAs(migration.target());
      assertThatThrownBy(() -> source.command("GET", moved)).hasMessageStartingWith("MOVED");
      assertThat(migration.target().command("MGET", "{q}:a", "{q}:b")).isEqualTo(List.of("1", "2"));

      assertThatThrownBy(() -> cluster.killOwnerOf("{q}"))
          .hasMessageContaining("startWithReplicas");
      assertThat(cluster.primaries()).hasSize(3);
    }
  }

  @Test
  void aReplicaTakesOverFromAKilledPrimaryWhichThenRejoins() {
    try (RedisCluster cluster = RedisCluster.startWithReplicas()) {
      List<String> keys = List.of("a", "b", "c");
      HostAndPort seed = HostAndPort.from(cluster.seeds().get(0));
      try (RedisClusterClient client = RedisClusterClient.create(Set.of(seed))) {
        keys.forEach(key -> client.set(key, "value"));
      }
      assertThat(keys.stream().map(cluster::ownerOf))
          .containsExactlyInAnyOrderElementsOf(cluster.primaries());
      await()
          .until(
              () -> cluster.nodes().stream().allMatch(node -> node.command("DBSIZE").equals(1L)));

      RedisServer killed = cluster.ownerOf("a");
      RedisServer successor = cluster.killOwnerOf("a");
      assertThat(killed.isRunning()).isFalse();
      assertThat(cluster.ownerOf("a")).isSameAs(successor);
      assertThat(successor.command("APPEND", "a", "s")).isEqualTo(6L);

      cluster.heal();
      assertThat(cluster.primaries()).hasSize(3).doesNotContain(killed);
      assertThat(killed.command("DBSIZE")).isEqualTo(1L);

      cluster.flush();
      assertThat(cluster.primaries()).allMatch(node -> node.command("DBSIZE").equals(0L));
    }
  }
}
