package dev.sluice.system.contract;

import dev.sluice.core.internal.Threads;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.SlotMigration;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Moves the slots of some keys from node to node, a few keys at a time, until it is closed. */
final class Resharder implements AutoCloseable {
  private static final Duration STEP = Duration.ofMillis(5);

  private final CompletableFuture<Void> firstKeysMoved = new CompletableFuture<>();
  private final CompletableFuture<Void> ended;
  private volatile boolean moving = true;

  /** Returns in the middle of the first move. */
  Resharder(RedisCluster cluster, List<String> keys) {
    ended = CompletableFuture.runAsync(() -> move(cluster, keys), task -> new Thread(task).start());
    CompletableFuture.anyOf(firstKeysMoved, ended).join();
  }

  @Override
  public void close() {
    moving = false;
    ended.join();
  }

  private void move(RedisCluster cluster, List<String> keys) {
    for (int turn = 0; moving; turn++) {
      SlotMigration migration = cluster.beginMigration(keys.get(turn % keys.size()));
      while (!migration.moveKeys(3).isEmpty()) {
        firstKeysMoved.complete(null);
        Threads.sleep(STEP);
      }
      migration.finish();
    }
  }
}
