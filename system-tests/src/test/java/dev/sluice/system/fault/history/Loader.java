package dev.sluice.system.fault.history;

import static java.util.stream.Collectors.toMap;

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
import java.util.stream.IntStream;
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
    Map<Long, String> confirmed = random.nextBoolean() ? push(items) : pushAsync(items);
    record(Event.Kind.PUSHED, List.copyOf(confirmed.keySet()));
    confirmed.forEach(
        (item, id) -> {
          if (Cargo.isFollowed(queue.name(), item)) {
            new Follower(queue, history).follow(item, id);
          }
        });
    return confirmed.size();
  }

  /** Returns the ids of the confirmed items. */
  private Map<Long, String> push(List<Long> items) {
    List<Message<String>> messages = items.stream().map(this::message).toList();
    try {
      List<PushResult> results =
          messages.size() == 1
              ? List.of(queue.push(messages.get(0).payload(), messages.get(0).options()))
              : queue.pushEach(messages);
      return IntStream.range(0, items.size())
          .boxed()
          .collect(toMap(items::get, i -> results.get(i).id()));
    } catch (RedisUnavailableException e) {
      return Map.of();
    }
  }

  private Map<Long, String> pushAsync(List<Long> items) {
    Map<Long, CompletableFuture<PushResult>> results = new HashMap<>();
    for (long item : items) {
      Message<String> message = message(item);
      results.put(item, queue.pushAsync(message.payload(), message.options()));
    }
    return items.stream()
        .filter(item -> succeeds(results.get(item)))
        .collect(toMap(item -> item, item -> results.get(item).join().id()));
  }

  private Message<String> message(long item) {
    Message<String> message = Cargo.message(item, features);
    if (Cargo.hasTenants(queue.name()) && !Cargo.tenant(item).isEmpty()) {
      message = new Message<>(message.payload(), message.options().withTenant(Cargo.tenant(item)));
    }
    return Cargo.isFollowed(queue.name(), item)
        ? new Message<>(message.payload(), message.options().toAwait())
        : message;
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
