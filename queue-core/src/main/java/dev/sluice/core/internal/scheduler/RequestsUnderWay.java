package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.Nanos;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The requests whose answers are expected soon, and the room that is kept for their items. Once a
 * request is overdue, nothing waits for it any more, although its answer still counts.
 */
final class RequestsUnderWay {
  static final long SHORTEST_PATIENCE = TimeUnit.MILLISECONDS.toNanos(50);

  private final Deque<Request> oldestFirst = new ArrayDeque<>();
  private long roundTrip = TimeUnit.MILLISECONDS.toNanos(1);
  private int claims;
  private int reserved;

  void add(Request request) {
    oldestFirst.add(request);
    count(request, 1);
  }

  void remove(Request request) {
    if (!request.overdue && oldestFirst.remove(request)) {
      count(request, -1);
    }
  }

  /** Takes a round trip into the average. One very late answer must not raise that for long. */
  void measure(long nanos) {
    roundTrip = Prefetch.average(roundTrip, Math.min(nanos, patience()));
  }

  /** The average time that a request takes. */
  long roundTrip() {
    return roundTrip;
  }

  boolean isEmpty() {
    return oldestFirst.isEmpty();
  }

  /** How many of the requests ask for items. */
  int claims() {
    return claims;
  }

  /** How many items they ask for in all. */
  int reserved() {
    return reserved;
  }

  /** Removes and returns a request that has become overdue, if there is one. */
  @Nullable Request takeOverdue(long now) {
    if (now < nextOverdue()) {
      return null;
    }
    Request request = oldestFirst.element();
    remove(request);
    request.overdue = true;
    return request;
  }

  long nextOverdue() {
    return oldestFirst.isEmpty() ? Nanos.NEVER : oldestFirst.element().sentAt + patience();
  }

  private long patience() {
    return Math.max(SHORTEST_PATIENCE, 4 * roundTrip);
  }

  private void count(Request request, int change) {
    request.server.timelyRequests += change;
    claims += request.reserved > 0 ? change : 0;
    reserved += change * request.reserved;
  }
}
