package dev.sluice.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisServer;
import dev.sluice.testkit.SlotMigration;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;

/** The caller's own client, which follows redirections by itself and gives up after a few. */
@Tag("slow")
class OwnClusterClientTest {
  private static final Pattern REDIRECTIONS = Pattern.compile("errorstat_MOVED:count=(\\d+)");
  private static final int MORE_THAN_THE_CLIENT_FOLLOWS = 10;

  @Test
  void callsWaitWhileTwoNodesSendThemToEachOther() throws Exception {
    try (RedisCluster cluster = RedisCluster.start("--cluster-node-timeout", "30000");
        RedisClusterClient client =
            RedisClusterClient.create(Set.of(HostAndPort.from(cluster.seeds().get(0))));
        Redis redis = Redis.builder(client).retries(0).connect()) {
      Link link = Link.of(redis);
      client.hset("hash", "field", "value");

      assertThat(inHandOver(cluster, link.globalKey("queues"), Queues.of(redis)::names)).isEmpty();
      assertThat(
              inHandOver(
                  cluster,
                  "hash",
                  () -> link.readHash("hash", new Args().add("field")).get(0).asText()))
          .isEqualTo("value");
    }
  }

  /** Makes a call when a slot's source has let go of it, and its target has yet to take it. */
  private static <T> T inHandOver(RedisCluster cluster, String key, Callable<T> call)
      throws Exception {
    SlotMigration migration = cluster.beginMigration(key);
    migration.moveKeys(1);
    RedisServer source = migration.source();
    String slot = String.valueOf(source.command("CLUSTER", "KEYSLOT", key));
    String target = String.valueOf(migration.target().command("CLUSTER", "MYID"));
    source.command("CLUSTER", "SETSLOT", slot, "NODE", target);
    source.command("CONFIG", "RESETSTAT");

    FutureTask<T> task = new FutureTask<>(call);
    new Thread(task).start();
    await()
        .pollInterval(Duration.ofMillis(10))
        .until(() -> task.isDone() || redirections(source) > MORE_THAN_THE_CLIENT_FOLLOWS);
    migration.finish();
    return task.get();
  }

  private static long redirections(RedisServer node) {
    return REDIRECTIONS
        .matcher(String.valueOf(node.command("INFO", "errorstats")))
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .sum();
  }
}
