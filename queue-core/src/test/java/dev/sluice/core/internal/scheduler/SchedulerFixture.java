package dev.sluice.core.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A scheduler on a clock that the test sets. The test plays both the handlers and the answers. */
abstract class SchedulerFixture {
  static final Duration LEASE = Duration.ofSeconds(3);
  static final QueueOptions OPTIONS = QueueOptions.defaults().withLease(LEASE);
  static final int MAX_CLAIMS = 6;

  long now = 1;
  BackendSlots backend;
  Slots slots;
  Scheduler scheduler;
  int payloadBytes = 1;
  private int lastId;

  static QueueSettings queue() {
    return queue(1, "one");
  }

  static QueueSettings queue(int weight, String server) {
    return new QueueSettings(weight, true, OPTIONS, () -> server);
  }

  static List<QueueSettings> queues(int count) {
    return Stream.generate(SchedulerFixture::queue).limit(count).toList();
  }

  static RuntimeException away() {
    return new RedisUnavailableException("away");
  }

  static long millis(double millis) {
    return (long) (millis * TimeUnit.MILLISECONDS.toNanos(1));
  }

  void create(int size, List<QueueSettings> queues) {
    backend = new BackendSlots(size, null, null);
    slots = new Slots(List.of(backend), null);
    scheduler = new Scheduler("worker", queues, slots, MAX_CLAIMS, now);
  }

  /** A worker that has found each of its queues empty. */
  void createIdle(int size, List<QueueSettings> queues) {
    create(size, queues);
    for (List<Request> requests = plan(); !requests.isEmpty(); requests = plan()) {
      requests.forEach(this::answerEmpty);
    }
  }

  void pass(double millis) {
    now += millis(millis);
  }

  List<Request> plan() {
    return scheduler.plan(now);
  }

  Request onlyRequest() {
    List<Request> requests = plan();
    assertThat(requests).hasSize(1);
    return requests.get(0);
  }

  /** Moves the clock from alarm to alarm, as a worker's timer would, until there are requests. */
  List<Request> nextRequests() {
    List<Request> requests = plan();
    while (requests.isEmpty()) {
      long next = scheduler.nextPlanAt(now);
      assertThat(next).isStrictlyBetween(now, Long.MAX_VALUE);
      now = next;
      requests = plan();
    }
    return requests;
  }

  Request wakeUp(int queue) {
    scheduler.wakeUp(queue, now);
    return onlyRequest();
  }

  void answerEmpty(Request request) {
    answer(request, List.of(), false);
  }

  /** Gives all that was asked for, and says that there is more. */
  void answerInFull(Request request) {
    answer(request, claims(request.exchange().maxItems()), true);
  }

  void answer(Request request, List<Claim> claims, boolean more) {
    answer(request, new Exchange.Result(claims, Set.of(), more, null, false));
  }

  void answer(Request request, Exchange.Result result) {
    scheduler.answered(request, result, now);
  }

  List<Claim> claims(int count) {
    return Stream.generate(() -> claim(false)).limit(count).toList();
  }

  Claim claim(boolean suspect) {
    String id = Integer.toString(++lastId);
    return new Claim(
        id, "token", new byte[payloadBytes], PushOptions.defaults(), null, 0, null, suspect);
  }

  /** Starts as many items as the slots allow. */
  List<WorkItem> startAll() {
    List<WorkItem> started = new ArrayList<>();
    for (var item = slots.start(backend, now); item != null; item = slots.start(backend, now)) {
      started.add(item);
    }
    return started;
  }

  void ack(WorkItem item, double ranMillis) {
    slots.end(backend, item, false, now - millis(ranMillis), now);
    boolean open = item.beginSettling(() -> Outcome.ACK);
    scheduler.finished(item, open && item.queue.settings.holdsItems(), now);
  }

  /** Runs all waiting items with handlers that take a microsecond. */
  List<WorkItem> runAll() {
    List<WorkItem> ran = new ArrayList<>();
    for (List<WorkItem> started = startAll(); !started.isEmpty(); started = startAll()) {
      started.forEach(item -> ack(item, 0.001));
      ran.addAll(started);
    }
    return ran;
  }

  static List<String> ids(List<WorkItem> items) {
    return items.stream().map(item -> item.claim().id()).toList();
  }
}
