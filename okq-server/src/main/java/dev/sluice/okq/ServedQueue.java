package dev.sluice.okq;

import dev.sluice.api.PushResult;
import dev.sluice.api.QueueFullException;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Outgoing;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Settlement;
import dev.sluice.core.spi.Store;
import dev.sluice.reliable.ReliableQueue;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One reliable queue, used under the ids and leases of many clients. */
final class ServedQueue {
  private static final QueueOptions DEFAULTS = QueueOptions.defaults();

  // The consumer matters only to an exchange that claims.
  private static final String NO_CONSUMER = "okq";

  private final ReliableQueue<byte[]> jobs;
  private final Link link;
  private final Store store;
  private final Store ackOnClaim;
  private final PushBuffer buffer;
  private final Watch watch;

  ServedQueue(
      ReliableQueue<byte[]> jobs,
      BooleanSupplier exists,
      RedisThreads threads,
      PushBuffer.Room room) {
    this.jobs = jobs;
    this.link = QueueContext.of(jobs).link();
    this.store = Store.of(jobs);
    this.ackOnClaim = Store.of(jobs.atMostOnce());
    this.buffer = new PushBuffer(this, threads, room);
    this.watch = new Watch(this, exists, threads);
  }

  String name() {
    return jobs.name();
  }

  ReliableQueue<byte[]> jobs() {
    return jobs;
  }

  PushBuffer buffer() {
    return buffer;
  }

  Watch watch() {
    return watch;
  }

  /** Stores jobs in order, up to the first that the queue has no room for, and reports each. */
  void push(List<Outgoing> batch, Consumer<PushResult> results) {
    try {
      pushAllOrNone(batch).forEach(results);
    } catch (QueueFullException e) {
      if (batch.size() == 1) {
        throw e;
      }
      batch.forEach(job -> pushAllOrNone(List.of(job)).forEach(results));
    }
  }

  /** Claims the next job. With a lease of zero, it is acknowledged as well. */
  Optional<Claim> claim(String consumer, Duration lease) {
    while (true) {
      Exchange.Result result =
          lease.isZero()
              ? exchange(ackOnClaim, consumer, List.of(), 1, DEFAULTS.lease())
              : exchange(store, consumer, List.of(), 1, lease);
      if (!result.claims().isEmpty() || !result.more()) {
        return result.claims().stream().findFirst();
      }
    }
  }

  /** Recovers lapsed claims, releases due jobs, and returns whether a job can be claimed now. */
  boolean tend() {
    return exchange(store, NO_CONSUMER, List.of(), 0, DEFAULTS.lease()).more();
  }

  /** Ends a delivery, and returns false if it had already ended. */
  boolean settle(Claim claim, Outcome outcome) {
    return exchange(
            store, NO_CONSUMER, List.of(new Settlement(claim, outcome)), 0, DEFAULTS.lease())
        .refused()
        .isEmpty();
  }

  /**
   * Ends whichever delivery has this id. An acknowledgement also removes a waiting job, unless it
   * has a result: that would be lost with the job.
   */
  boolean settleById(String id, Outcome outcome) {
    // A job can move between the look and the change, which then does nothing.
    while (true) {
      Item item = jobs.admin().item(id).orElse(null);
      if (item == null || item.state() == State.DEAD) {
        return false;
      }
      if (item.hold() != null) {
        Claim claim =
            new Claim(id, item.token(), item.payload(), item.options(), null, 0, null, false);
        if (settle(claim, outcome)) {
          return true;
        }
      } else if (outcome.kind() != Outcome.Kind.ACK || outcome.result() != null) {
        return false;
      } else if (jobs.admin().delete(Selection.of(item.state()).withIds(List.of(id))) > 0) {
        return true;
      }
    }
  }

  private List<PushResult> pushAllOrNone(List<Outgoing> batch) {
    return link.retrying(call -> store.push(call, batch, 0));
  }

  private Exchange.Result exchange(
      Store via, String consumer, List<Settlement> settlements, int maxItems, Duration lease) {
    Exchange.Result result =
        link.retrying(
            call ->
                via.exchange(
                    new Exchange(
                        call,
                        consumer,
                        settlements,
                        List.of(),
                        maxItems,
                        lease,
                        false,
                        true,
                        DEFAULTS.maxLostLeases())));
    watch.expect(result.nextDue());
    return result;
  }
}
