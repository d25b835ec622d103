package dev.sluice.core.internal.link;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Batches;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import dev.sluice.core.spi.Subscription;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Notices pushes by outside producers, who send no wake-up. One command looks at all watched keys,
 * where a blocking pop would need a connection for each, and would fail on a full Redis.
 */
public final class KeyWatcher {
  private static final Script EXISTING = Script.load(KeyWatcher.class, "existing");
  private static final Duration INTERVAL = Duration.ofMillis(200);

  private static final int MANY_KEYS = 10;

  private final Session session;
  private final Map<Runnable, String> watches = new LinkedHashMap<>();
  private @Nullable Subscription ticks;
  private long turn;

  KeyWatcher(Session session) {
    this.session = session;
  }

  /** Calls the listener once, soon after the key exists. */
  public synchronized void watchOnce(String key, Runnable listener) {
    watches.put(listener, key);
    if (ticks == null) {
      ticks = session.every(INTERVAL, "watching for outside pushes", this::look);
    }
  }

  /** Takes back the listener's watch. */
  public synchronized void forget(Runnable listener) {
    watches.remove(listener);
  }

  private void look() {
    List<String> keys = keysToLookAt();
    for (List<String> batch : Batches.of(keys, key -> 0)) {
      for (Reply key : session.run(EXISTING, batch, new Args(), false).asList()) {
        takeListeners(key.asText()).forEach(Runnable::run);
      }
    }
  }

  private synchronized List<String> keysToLookAt() {
    List<String> keys = watches.values().stream().distinct().toList();
    if (keys.isEmpty() && ticks != null) {
      ticks.close();
      ticks = null;
    }
    turn++;
    // One command can't span a Cluster's slots, so there the keys take turns.
    if (session.isCluster() && !keys.isEmpty()) {
      return List.of(keys.get(Math.floorMod(turn, keys.size())));
    }
    // With many queues the slow polls add up too, and all should stay at a few commands a second.
    return keys.size() > MANY_KEYS && turn % 3 != 0 ? List.of() : keys;
  }

  private synchronized List<Runnable> takeListeners(String key) {
    List<Runnable> listeners =
        watches.entrySet().stream()
            .filter(watch -> watch.getValue().equals(key))
            .map(Map.Entry::getKey)
            .toList();
    listeners.forEach(watches::remove);
    return listeners;
  }
}
