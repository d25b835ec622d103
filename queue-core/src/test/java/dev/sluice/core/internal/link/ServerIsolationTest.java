package dev.sluice.core.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.SluiceException;
import dev.sluice.core.Redis;
import dev.sluice.core.internal.link.registry.Registry;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Subscription;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What waits for one server, or for one pool, holds up nothing else. */
class ServerIsolationTest {
  /** Longer than any test waits, so that no call is freed by its timeout. */
  private static final Duration FOR_EVER = Duration.ofMinutes(10);

  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Script WRITE = Script.load(Registry.class, "unlink");

  @Test
  void aReservedConnectionIsFreeWhileTheOthersAreBusyAndClosingEndsEveryWait() {
    try (RedisServer server = RedisServer.start()) {
      Redis redis = Redis.builder(server.url()).poolSize(1).timeout(FOR_EVER).connect();
      Session session = Namespace.of(redis).session();
      write(session, "loads the script");
      server.command("CLIENT", "PAUSE", "600000", "WRITE");
      List<CompletableFuture<Reply>> calls =
          Stream.of("on the connection", "waiting for it")
              .map(key -> inBackground(() -> write(session, key)))
              .toList();
      eventually().until(() -> server.command("INFO").toString().contains("blocked_clients:1"));

      assertThat(inBackground(() -> session.onReservedConnection(redis::server)))
          .succeedsWithin(PATIENCE);

      redis.close();
      for (CompletableFuture<Reply> call : calls) {
        assertThat(call)
            .failsWithin(PATIENCE)
            .withThrowableThat()
            .withCauseInstanceOf(SluiceException.class);
      }
      server.command("CLIENT", "UNPAUSE");
    }
  }

  @Test
  void aThousandChannelsAreSubscribedWithFewCommandsAndNoWait() {
    try (RedisServer server = RedisServer.start();
        Redis redis = Redis.builder(server.url()).timeout(FOR_EVER).connect()) {
      Set<Integer> confirmed = ConcurrentHashMap.newKeySet();
      Link link = Link.of(redis);
      List<Subscription> subscriptions;
      server.command("CLIENT", "PAUSE", "1000", "ALL");
      subscriptions =
          IntStream.range(0, 1000)
              .mapToObj(i -> link.subscribe("c" + i, message -> confirmed.add(i)))
              .toList();

      eventually().until(() -> confirmed.size() == 1000);
      assertThat(server.command("INFO", "commandstats").toString())
          .containsPattern("cmdstat_subscribe:calls=\\d,");

      subscriptions.subList(1, 1000).forEach(Subscription::close);
      eventually().until(() -> server.command("PUBSUB", "CHANNELS").equals(List.of("c0")));
    }
  }

  @Test
  @Tag("slow")
  void aFrozenNodeDelaysNoCallWakeUpOrWatchOnAnother() {
    try (RedisCluster cluster = RedisCluster.start("--cluster-node-timeout", "600000");
        Redis redis = Redis.cluster(cluster.seeds()).timeout(FOR_EVER).connect()) {
      Session session = Namespace.of(redis).session();
      RedisServer frozen = cluster.primaries().get(0);
      RedisServer healthy = cluster.primaries().get(1);
      String stuck = keyOn(cluster, frozen, "stuck");
      String key = keyOn(cluster, healthy, "key");
      String moved = keyOn(cluster, cluster.primaries().get(2), "moved");
      assertThat(session.serverOf(key)).isEqualTo(healthy.address());
      assertThat(session.serverOf(stuck)).isEqualTo(frozen.address());
      cluster.beginMigration(moved).finish();
      RedisServer newOwner = cluster.ownerOf(moved);
      List<String> heard = new CopyOnWriteArrayList<>();

      frozen.command("CLIENT", "PAUSE", "600000", "ALL");
      try {
        Subscription unanswered = session.subscribe(stuck, message -> {});
        session.watcher().watchOnce(stuck, () -> heard.add("stuck"));
        session.subscribe(key, heard::add);
        eventually().until(() -> heard.contains(""));
        assertThat(healthy.command("PUBSUB", "CHANNELS")).isEqualTo(List.of(key));
        // The redirection starts a reading of the slots, which may well ask the frozen node.
        CompletableFuture<Reply> redirected = inBackground(() -> write(session, moved));
        eventually().until(() -> session.serverOf(moved).equals(newOwner.address()));
        assertThat(inBackground(() -> write(session, key))).succeedsWithin(PATIENCE);

        // The second watch begins when the look at the frozen node is sure to be under way.
        healthy.command("LPUSH", key, "from outside");
        session
            .watcher()
            .watchOnce(key, () -> session.watcher().watchOnce(key, () -> heard.add("seen")));
        healthy.command("PUBLISH", key, "woken");

        eventually().until(() -> heard.containsAll(List.of("seen", "woken")));
        unanswered.close();
        assertThat(redirected).isNotCompletedExceptionally();
      } finally {
        frozen.kill();
      }
    }
  }

  private static String keyOn(RedisCluster cluster, RedisServer node, String beginning) {
    return Stream.iterate(beginning, shorter -> shorter + "x")
        .filter(name -> cluster.ownerOf(name).equals(node))
        .findFirst()
        .orElseThrow();
  }

  private static Reply write(Session session, String key) {
    return session.run(WRITE, List.of(key), new Args(), false);
  }

  private static <T> CompletableFuture<T> inBackground(Supplier<T> call) {
    return CompletableFuture.supplyAsync(call, task -> new Thread(task).start());
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(PATIENCE).pollInterval(Duration.ofMillis(10));
  }
}
