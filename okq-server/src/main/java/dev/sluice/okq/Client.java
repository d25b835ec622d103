package dev.sluice.okq;

import dev.sluice.api.QueueOptions;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Presence;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A connection as a consumer: its registered queues, its wait, and its entry in the list of
 * consumers. Its commands come one at a time; counting and {@link #stopWaiting} come from anywhere.
 */
final class Client {
  private final Link link;
  private final Catalog catalog;
  private final RedisThreads threads;
  private final InetSocketAddress address;
  private final int tag = ThreadLocalRandom.current().nextInt();
  private List<String> queues = List.of();
  private int turn;

  private volatile @Nullable Presence presence;
  private volatile Runnable endWait = () -> {};
  private volatile boolean mayWait = true;
  private volatile boolean left;
  private int taken;
  private int settled;
  private int acked;

  Client(Link link, Catalog catalog, RedisThreads threads, InetSocketAddress address) {
    this.link = link;
    this.catalog = catalog;
    this.threads = threads;
    this.address = address;
  }

  /**
   * The id to claim under. It is in the list of consumers from now on, so its claims aren't stuck.
   */
  String consumerId() {
    Presence current = presence;
    return (current != null ? current : enter(queues)).id();
  }

  /** Replaces the queues that it serves, and creates those that are new. */
  void register(List<String> names) {
    List<String> wanted = names.stream().distinct().toList();
    wanted.forEach(catalog::open);
    Presence current = presence;
    if (current != null && wanted.equals(queues)) {
      return;
    }
    if (current != null) {
      presence = null;
      current.close();
    }
    if (current != null || !wanted.isEmpty()) {
      enter(wanted);
    }
    queues = wanted;
  }

  /** Gives the name of a registered queue once it has a job, or nothing after the timeout. */
  CompletableFuture<Optional<String>> awaitJob(Duration timeout) {
    CompletableFuture<Optional<String>> result = new CompletableFuture<>();
    try {
      // Each wait starts at the next queue, so that a busy one can't hide the others.
      turn = queues.isEmpty() ? 0 : (turn + 1) % queues.size();
      for (int i = 0; i < queues.size() && !result.isDone(); i++) {
        ServedQueue queue = catalog.open(queues.get((turn + i) % queues.size()));
        queue.buffer().storeWhatFits();
        queue.watch().add(result);
        if (queue.tend()) {
          result.complete(Optional.of(queue.name()));
        }
      }
    } catch (RuntimeException e) {
      result.cancel(false);
      throw e;
    }
    onStopWaiting(() -> result.complete(Optional.empty()));
    if (timeout.isZero()) {
      result.complete(Optional.empty());
    }
    return result.completeOnTimeout(Optional.empty(), timeout.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Ends the wait under way, and every later one at once. It does not block. */
  void stopWaiting() {
    mayWait = false;
    endWait.run();
  }

  boolean mayWait() {
    return mayWait;
  }

  /** Takes the way to end the wait that has just begun. It may be called more than once. */
  void onStopWaiting(Runnable action) {
    endWait = action;
    if (!mayWait) {
      action.run();
    }
  }

  /** Leaves the list of consumers, in the background. Its claims last until their leases end. */
  CompletableFuture<?> leave() {
    left = true;
    Presence current = presence;
    return current == null
        ? CompletableFuture.completedFuture(true)
        : threads.run(current::close).whenComplete((none, error) -> current.abandon());
  }

  boolean hasLeft() {
    return left;
  }

  synchronized void took() {
    taken++;
    Presence current = presence;
    if (current != null) {
      current.took(1);
    }
  }

  synchronized void settled(boolean wasAcked) {
    int ackedNow = wasAcked ? 1 : 0;
    settled++;
    acked += ackedNow;
    Presence current = presence;
    if (current != null) {
      current.settled(1, ackedNow);
    }
  }

  /**
   * An entry's queues are fixed, so each registration makes a new one with the same id and counts.
   */
  private Presence enter(List<String> names) {
    String id =
        "okq-%s:%d-%08x".formatted(address.getAddress().getHostAddress(), address.getPort(), tag);
    Presence entry = link.consumer(names, QueueOptions.defaults().withConsumerName(id));
    link.retrying(
        call -> {
          entry.register();
          return call;
        });
    synchronized (this) {
      entry.took(taken);
      entry.settled(settled, acked);
      presence = entry;
    }
    return entry;
  }
}
