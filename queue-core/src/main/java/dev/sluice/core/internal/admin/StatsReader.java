package dev.sluice.core.internal.admin;

import dev.sluice.api.RedisAccessException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.internal.link.Namespace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Counts many queues on a few connections at once, since each count waits for round trips. */
public final class StatsReader {
  private static final int QUEUES_PER_THREAD = 10;
  private static final int MAX_THREADS = 4;

  /** Counts one queue. Its stats follow once the consumers are known. */
  public interface Counter {
    /** Asks Redis. */
    Function<List<ConsumerStatus>, QueueStats> count(QueueAdmin admin);
  }

  private record Count(
      String queue,
      @Nullable Function<List<ConsumerStatus>, QueueStats> stats,
      @Nullable RuntimeException error) {}

  private StatsReader() {}

  /** The stats in the order of the admins. Errors are passed on in the caller's thread. */
  public static List<QueueStats> read(
      Namespace namespace,
      List<QueueAdmin> admins,
      Counter counter,
      BiConsumer<String, RuntimeException> onError) {
    // Half of the pool is left to the application's own calls.
    int most = Math.min(MAX_THREADS, namespace.session().connectionsPerServer() / 2);
    int threads = Math.max(1, Math.min(most, admins.size() / QUEUES_PER_THREAD));
    List<CompletableFuture<List<Count>>> others = new ArrayList<>();
    for (int i = 1; i < threads; i++) {
      List<QueueAdmin> share =
          admins.subList(i * admins.size() / threads, (i + 1) * admins.size() / threads);
      others.add(
          CompletableFuture.supplyAsync(
              () -> countAll(share, counter), namespace.session().background()::execute));
    }
    List<Count> counts = countAll(admins.subList(0, admins.size() / threads), counter);
    others.forEach(other -> counts.addAll(join(other)));

    List<ConsumerStatus> consumers = namespace.consumers().list();
    List<QueueStats> all = new ArrayList<>();
    for (Count count : counts) {
      if (count.stats() != null) {
        all.add(count.stats().apply(consumers));
      } else if (count.error() != null) {
        onError.accept(count.queue(), count.error());
      }
    }
    return List.copyOf(all);
  }

  private static List<Count> countAll(List<QueueAdmin> admins, Counter counter) {
    List<Count> counts = new ArrayList<>();
    for (QueueAdmin admin : admins) {
      try {
        counts.add(new Count(admin.name(), counter.count(admin), null));
      } catch (RedisUnavailableException | RedisAccessException e) {
        throw e;
      } catch (RuntimeException e) {
        counts.add(new Count(admin.name(), null, e));
      }
    }
    return counts;
  }

  private static List<Count> join(CompletableFuture<List<Count>> counts) {
    try {
      return counts.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
