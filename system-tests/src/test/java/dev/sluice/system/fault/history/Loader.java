package dev.sluice.system.fault.history;

import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.internal.Threads;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** Pushes numbered items to one queue, singly, in bulk and asynchronously, and records each. */
public final class Loader {
  private static final int LARGEST_BATCH = 100;

  /** Stretches a burst, so that a fault finds pushes under way. */
  private static final Duration PAUSE = Duration.ofMillis(5);

  private final Queue<String> queue;
  private final Set<Feature> features;
  private final Consumer<List<Event>> history;
  private final Random random;
  private long next;

  public Loader(Queue<String> queue, int producer, long seed, Consumer<List<Event>> history) {
    this.queue = queue;
    this.features = queue.admin().features();
    this.history = history;
    this.random = new Random(Objects.hash(seed, producer, queue.name()));
    this.next = Cargo.firstOf(producer);
  }

  /** Goes on until so many pushes are confirmed. An item whose push failed is not pushed again. */
  public void load(int count) {
    for (int left = count; left > 0; ) {
      left -= pushSome(left);
      Threads.sleep(PAUSE);
    }
  }

  /** Makes one attempt with up to {@code most} items, and returns how many were confirmed. */
  public int pushSome(int most) {
    int size = random.nextBoolean() ? 1 : Math.min(most, 1 + random.nextInt(LARGEST_BATCH));
    List<Long> items = LongStream.range(next, next + size).boxed().toList();
    next += size;
    record(Event.Kind.PUSHING, items);
    List<Long> confirmed = random.nextBoolean() ? push(items) : pushAsync(items);
    record(Event.Kind.PUSHED, confirmed);
    return confirmed.size();
  }

  private List<Long> push(List<Long> items) {
    List<Message<String>> messages =
        items.stream().map(item -> Cargo.message(item, features)).toList();
    try {
      if (messages.size() == 1) {
        queue.push(messages.get(0).payload(), messages.get(0).options());
      } else {
        queue.pushEach(messages);
      }
      return items;
    } catch (RedisUnavailableException e) {
      return List.of();
    }
  }

  private List<Long> pushAsync(List<Long> items) {
    Map<Long, CompletableFuture<PushResult>> results = new HashMap<>();
    for (long item : items) {
      Message<String> message = Cargo.message(item, features);
      results.put(item, queue.pushAsync(message.payload(), message.options()));
    }
    return items.stream().filter(item -> succeeds(results.get(item))).toList();
  }

  private static boolean succeeds(CompletableFuture<PushResult> push) {
    try {
      push.join();
      return true;
    } catch (CompletionException e) {
      if (e.getCause() instanceof RedisUnavailableException) {
        return false;
      }
      throw e;
    }
  }

  private void record(Event.Kind kind, List<Long> items) {
    history.accept(items.stream().map(item -> Event.of(kind, queue.name(), item)).toList());
  }
}
