package dev.sluice.core.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.internal.scheduler.Request.Kind;
import dev.sluice.core.spi.Exchange;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which queue is asked, and for how many items. */
class TurnsTest extends SchedulerFixture {
  private final List<Request> claims = new ArrayList<>();

  /** Each round trip takes a millisecond, and the first so many queues never run out. */
  private void roundTrips(int count, int busyQueues) {
    for (int trip = 0; trip < count; trip++) {
      List<Request> requests = plan();
      pass(1);
      for (Request request : requests) {
        if (request.exchange().maxItems() > 0) {
          claims.add(request);
        }
        if (request.queueIndex() < busyQueues) {
          answerInFull(request);
        } else {
          answerEmpty(request);
        }
      }
      runAll();
    }
  }

  private double claimedFrom(int queue) {
    return claims.stream()
        .filter(request -> request.queueIndex() == queue)
        .mapToInt(request -> request.exchange().maxItems())
        .sum();
  }

  @Test
  void fiftyBusyQueuesAreAskedSideBySideForWholeBatches() {
    create(200, queues(50));
    roundTrips(50, 50);
    claims.clear();

    roundTrips(100, 50);

    assertThat(claims).hasSize(100 * MAX_CLAIMS);
    assertThat(claims).allMatch(request -> request.exchange().maxItems() == 256);
    assertThat(IntStream.range(0, 50).mapToDouble(this::claimedFrom)).containsOnly(12 * 256.0);
  }

  @Test
  void oneBusyQueueGivesTheLargestClaims() {
    create(200, queues(1));
    roundTrips(5, 1);

    assertThat(claims.get(0).exchange().maxItems()).isEqualTo(200);
    assertThat(claims.get(4).exchange().maxItems()).isEqualTo(Exchange.MAX_ITEMS);
  }

  @Test
  void weightsHoldOverTimeAlthoughEachTurnIsAWholeBatch() {
    create(16, List.of(queue(10, "one"), queue(3, "one"), queue(1, "one")));
    roundTrips(500, 3);

    assertThat(claimedFrom(0) / claimedFrom(2)).isBetween(9.7, 10.3);
    assertThat(claimedFrom(1) / claimedFrom(2)).isBetween(2.9, 3.1);
  }

  @Test
  void aQuietQueueHasTheNextTurnBesideFortyNineBusyOnes() {
    create(200, queues(50));
    roundTrips(50, 49);

    for (int job = 0; job < 20; job++) {
      claims.clear();
      scheduler.wakeUp(49, now);
      roundTrips(1, 49);
      assertThat(claims.get(0).queueIndex()).isEqualTo(49);
    }
  }

  @Test
  void aQueueThatWasEmptyForLongDoesNotShutTheOthersOut() {
    create(200, queues(2));
    roundTrips(50, 1);
    claims.clear();

    scheduler.wakeUp(1, now);
    roundTrips(40, 2);

    assertThat(claimedFrom(0) / claimedFrom(1)).isBetween(0.85, 1.15);
  }

  @Test
  void idleQueuesAreNotAskedWhileOthersAreBusy() {
    create(200, queues(1000));
    roundTrips(200, 10);
    claims.clear();

    roundTrips(100, 10);

    assertThat(claims).hasSize(100 * MAX_CLAIMS).allMatch(request -> request.queueIndex() < 10);
  }

  @Test
  void aQueueThatIsWokenInVainAgainAndAgainStarvesNoOther() {
    create(1, queues(2));
    for (int trip = 0; trip < 100; trip++) {
      scheduler.wakeUp(1, now);
      Request request = onlyRequestOf(Kind.CLAIM);
      claims.add(request);
      answer(request, claims(request.queueIndex() == 0 ? 1 : 0), request.queueIndex() == 0);
      startAll().forEach(item -> ack(item, 1000));
    }

    assertThat(claimedFrom(0)).isBetween(45.0, 55.0);
  }

  @Test
  void twoQuietQueuesThatAreWokenTogetherAreAskedTogether() {
    createIdle(8, queues(2));

    assertThat(wakeUp(0).exchange().maxItems()).isEqualTo(4);
    assertThat(wakeUp(1).exchange().maxItems()).isEqualTo(2);
  }

  @Test
  void slowItemsAreClaimedOnlyForFreeSlots() {
    create(4, queues(1));
    answerInFull(onlyRequest());
    List<WorkItem> running = startAll();
    assertThat(plan()).isEmpty();

    pass(500);
    ack(running.get(0), 500);

    Request request = onlyRequest();
    assertThat(request.exchange().maxItems()).isEqualTo(1);
    assertThat(request.settling()).containsExactly(running.get(0));
  }

  @Test
  void nothingIsFetchedAheadFromAnAtMostOnceQueue() {
    create(4, List.of(new QueueSettings(1, false, OPTIONS, () -> "one")));
    roundTrips(20, 1);

    assertThat(claims).hasSize(20).allMatch(request -> request.exchange().maxItems() == 4);
  }

  @Test
  void largeItemsAreFetchedAheadOnlyUpToEightMebibytes() {
    payloadBytes = 1 << 20;
    create(1, queues(1));
    roundTrips(3, 1);

    assertThat(claims.get(2).exchange().maxItems()).isEqualTo(1 + 8);
  }

  @Test
  void aWakeUpDuringAClaimIsNotLost() {
    create(4, queues(1));
    Request first = onlyRequest();
    scheduler.wakeUp(0, now);
    assertThat(plan()).isEmpty();

    answerEmpty(first);

    assertThat(onlyRequest().exchange().maxItems()).isEqualTo(4);
  }

  @Test
  void anIdleWorkerAsksWhenSomethingIsDueAndOtherwiseAboutEveryFiveSeconds() {
    create(4, queues(1));
    long start = now;
    Duration due = Duration.ofMillis(700);
    answer(onlyRequest(), new Exchange.Result(List.of(), Set.of(), false, due, false));

    answerEmpty(nextRequests().get(0));
    assertThat(now - start).isEqualTo(millis(700));
    nextRequests();
    assertThat(now - start).isBetween(millis(700 + 2500), millis(700 + 7500));
  }

  @Test
  void whatIsDueIsAskedForEvenWithNoFreeSlot() {
    create(1, queues(1));
    Duration due = Duration.ofMillis(100);
    answer(onlyRequest(), new Exchange.Result(claims(1), Set.of(), false, due, false));
    startAll();

    Request request = nextRequests().get(0);

    assertThat(now).isEqualTo(1 + millis(100));
    assertThat(request.kind()).isEqualTo(Kind.CLAIM);
    assertThat(request.exchange().maxItems()).isZero();
  }

  private Request onlyRequestOf(Kind kind) {
    List<Request> requests = new ArrayList<>(plan());
    requests.stream().filter(request -> request.kind() != kind).forEach(this::answerEmpty);
    requests.removeIf(request -> request.kind() != kind);
    assertThat(requests).hasSize(1);
    return requests.get(0);
  }
}
