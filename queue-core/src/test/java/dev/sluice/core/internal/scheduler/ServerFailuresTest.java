package dev.sluice.core.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.WrongTypeException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Servers and queues that fail or hang, each of which must leave the others alone. */
class ServerFailuresTest extends SchedulerFixture {
  @Test
  void aFrozenServerKeepsTheOnlySlotFromAHealthyOneForFiftyMillisecondsOnce() {
    createIdle(
        1, IntStream.range(0, 26).mapToObj(i -> queue(1, i == 0 ? "up" : "frozen")).toList());
    IntStream.range(0, 26).forEach(queue -> scheduler.wakeUp(queue, now));
    List<Request> unanswered = new ArrayList<>();
    long end = now + millis(5000);
    int ran = 0;

    while (now < end) {
      for (Request request : plan()) {
        if (request.queueIndex() == 0) {
          answerInFull(request);
        } else {
          unanswered.add(request);
        }
      }
      List<WorkItem> started = startAll();
      pass(10);
      started.forEach(item -> ack(item, 1000));
      ran += started.size();
    }

    assertThat(ran).isBetween(495, 500);
    assertThat(unanswered).hasSizeLessThan(10);
    assertThat(unanswered).filteredOn(request -> request.exchange().maxItems() > 0).hasSize(1);
  }

  @Test
  void aQueueThatHangsDoesNotStopItsServersOtherQueues() {
    createIdle(1, queues(2));
    wakeUp(0);
    scheduler.wakeUp(1, now);

    Request probe = nextRequests().get(0);
    assertThat(now).isEqualTo(1 + millis(50));
    answerInFull(probe);

    Request claim = onlyRequest();
    assertThat(claim.queueIndex()).isEqualTo(1);
    assertThat(claim.exchange().maxItems()).isEqualTo(1);
  }

  @Test
  void aServerThatIsAwayIsTriedOnceForAllItsQueuesAfterWaitsThatGrow() {
    create(8, queues(100));
    List<Long> tries = new ArrayList<>();
    int inARow = 0;

    while (now < millis(120_000)) {
      for (Request request : nextRequests()) {
        tries.add(now);
        inARow = scheduler.failed(request, away(), now);
      }
    }

    assertThat(tries).hasSizeBetween(13, 16).hasSize(inARow);
    long lastWait = tries.get(tries.size() - 1) - tries.get(tries.size() - 2);
    assertThat(lastWait).isBetween(millis(22_000), millis(30_000));

    long woken = now;
    scheduler.wakeUp(0, now);
    answerEmpty(nextRequests().get(0));
    assertThat(now - woken).isEqualTo(millis(200));
    for (List<Request> requests = plan(); !requests.isEmpty(); requests = plan()) {
      requests.forEach(this::answerEmpty);
    }
    assertThat(scheduler.isFailing()).isFalse();
  }

  @Test
  void anErrorOfOneQueueSlowsOnlyThatQueue() {
    createIdle(8, queues(2));

    scheduler.failed(wakeUp(0), new WrongTypeException("in the way"), now);

    assertThat(wakeUp(1).exchange().maxItems()).isPositive();
    assertThat(scheduler.isFailing()).isTrue();
  }

  @Test
  void aFailedRequestIsRepeatedUnderItsCallAndRecoversNothing() {
    create(8, queues(1));
    Request first = onlyRequest();
    assertThat(first.exchange().recoversLeases()).isTrue();
    scheduler.failed(first, away(), now);

    Request repeat = nextRequests().get(0);

    assertThat(repeat.exchange())
        .usingRecursiveComparison()
        .ignoringFields("recoversLeases")
        .isEqualTo(first.exchange());
    assertThat(repeat.exchange().recoversLeases()).isFalse();
  }

  @Test
  void afterAnOutageOtherWorkersGetAThirdOfALeaseToRenewTheirs() {
    createIdle(8, queues(1));
    scheduler.failed(wakeUp(0), away(), now);
    pass(10_000);
    answerEmpty(onlyRequest());
    long back = now;
    // A short second setback must not cut that time short.
    Request slow = onlyRequest();
    pass(60);
    plan();
    answerEmpty(slow);

    Request request = nextRequests().get(0);
    while (!request.exchange().recoversLeases()) {
      answerEmpty(request);
      request = nextRequests().get(0);
    }

    assertThat(now - back).isEqualTo(millis(1000));
  }

  @Test
  void aQueueFollowsAFailoverToItsNewServer() {
    AtomicReference<String> server = new AtomicReference<>("old");
    createIdle(8, List.of(new QueueSettings(1, true, OPTIONS, server::get)));
    scheduler.failed(wakeUp(0), away(), now);
    pass(10_000);
    server.set("new");

    Request request = nextRequests().get(0);

    assertThat(request.serverName()).isEqualTo("new");
    answerEmpty(request);
    assertThat(onlyRequest().exchange().recoversLeases()).isFalse();
  }

  @Test
  void aShutdownWaitsForARepeatedClaimThatIsSlowToBeAnswered() {
    create(8, queues(1));
    for (int failures = 0; failures < 3; failures++) {
      scheduler.failed(nextRequests().get(0), away(), now);
    }
    scheduler.stop(now);
    Request repeat = onlyRequest();
    pass(60);
    plan();
    assertThat(scheduler.isIdle()).isFalse();

    scheduler.failed(repeat, away(), now);

    assertThat(scheduler.isIdle()).isTrue();
  }

  @Test
  void nothingIsClaimedBehindAnAtMostOnceItemThatCannotStart() {
    createIdle(4, List.of(new QueueSettings(1, false, OPTIONS, () -> "one"), queue()));
    answer(wakeUp(0), claims(1), false);
    pass(50);

    scheduler.wakeUp(1, now);

    assertThat(plan()).isEmpty();
    startAll();
    assertThat(onlyRequest().queueIndex()).isEqualTo(1);
  }
}
