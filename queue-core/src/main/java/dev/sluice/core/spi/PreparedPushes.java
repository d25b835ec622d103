package dev.sluice.core.spi;

import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.core.internal.queue.Producer;
import dev.sluice.core.internal.queue.QueueComponents;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Sends items that were checked and encoded earlier, perhaps by another process. No interceptor
 * runs again, and no span begins.
 */
public final class PreparedPushes {
  /**
   * A script that decides, in the same step as a push, whether the push happens.
   *
   * @param script finds its arguments in {@code guard_args}, and calls {@code push()} to run the
   *     style's push script. It returns {@code {1, what push() returned}}, or {@code {0,
   *     objection}} without calling it
   * @param keys its own keys by role, in the queue's slot
   * @param args its own arguments
   */
  public record Guard(Script script, Map<String, String> keys, Args args) {}

  /** Runs a push script on a queue's keys. */
  interface Runner {
    Reply run(Script script, Map<String, String> keys, Args args);
  }

  /** Carries a guard's objection through the style's store, which expects its own reply. */
  private static final class Objection extends RuntimeException {
    final transient Reply reply;

    Objection(Reply reply) {
      super(null, null, false, false);
      this.reply = reply;
    }
  }

  // Store.push is released and has no parameter for a guard, so the guard goes with the thread.
  private static final ThreadLocal<@Nullable Guard> GUARD = new ThreadLocal<>();
  private static final Map<List<String>, Script> JOINED = new ConcurrentHashMap<>();

  private PreparedPushes() {}

  /** Stores the items in order, in as many batches as they need. */
  public static List<PushResult> send(Queue<?> queue, List<Outgoing> items) {
    List<PushResult> results = new ArrayList<>(items.size());
    for (List<Outgoing> batch : Batches.of(items, item -> item.payload().length)) {
      results.addAll(Producer.send(QueueComponents.of(queue), batch, 0));
    }
    return results;
  }

  /**
   * Stores one {@linkplain Batches batch}, unless the guard objects.
   *
   * @return the guard's objection, or empty if the items were stored
   */
  public static Optional<Reply> send(Queue<?> queue, List<Outgoing> batch, Guard guard) {
    GUARD.set(guard);
    try {
      Producer.send(QueueComponents.of(queue), batch, 0);
      return Optional.empty();
    } catch (Objection objection) {
      return Optional.of(objection.reply);
    } finally {
      GUARD.remove();
    }
  }

  /** Runs a style's push script, inside this thread's guard if it has one. */
  static Reply run(Runner runner, Script push, Map<String, String> keys, Args args) {
    Guard guard = GUARD.get();
    if (guard == null) {
      return runner.run(push, keys, args);
    }
    Script joined =
        JOINED.computeIfAbsent(
            List.of(guard.script().sha(), push.sha()), unused -> guard.script().around(push));
    Map<String, String> allKeys = new HashMap<>(keys);
    allKeys.putAll(guard.keys());
    Args allArgs = args.withCall(args.call().orElseThrow());
    guard.args().values().forEach(allArgs::add);
    Reply reply = runner.run(joined, allKeys, allArgs.add(guard.args().values().size()));
    if (!reply.get(0).asBoolean()) {
      throw new Objection(reply.get(1));
    }
    return reply.get(1);
  }
}
