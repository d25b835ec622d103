package dev.sluice.core.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.internal.scheduler.Request.Kind;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What becomes of claimed items: when they start, go back, are renewed and are settled. */
class HeldItemsTest extends SchedulerFixture {
  /** Shows the worker a quick item, and returns its next claim, which fetches ahead. */
  private Request afterAQuickItem(int size) {
    create(size, queues(1));
    answer(onlyRequest(), claims(1), true);
    runAll();
    return onlyRequest();
  }

  private static void assertHandsBack(Request request, List<Claim> claims) {
    assertThat(request.exchange().maxItems()).isZero();
    assertThat(request.settling()).map(WorkItem::claim).isEqualTo(claims);
    assertThat(request.settling()).map(WorkItem::outcome).containsOnly(Outcome.RELEASE);
  }

  @Test
  void itemsThatWaitFiftyMillisecondsGoBackAndNoLaterOnesOvertakeThem() {
    List<Claim> claims = new ArrayList<>(claims(10));
    answer(afterAQuickItem(1), List.copyOf(claims), true);
    startAll();
    Request underWay = onlyRequest();

    pass(50);
    assertThat(plan()).isEmpty();
    List<Claim> later = claims(5);
    answer(underWay, later, true);

    claims.addAll(later);
    assertHandsBack(onlyRequest(), claims.subList(1, 15));
  }

  @Test
  void moreItemsThanOneRequestCarriesGoBackLastFirst() {
    List<Claim> first = claims(1000);
    List<Claim> second = claims(1000);
    answer(afterAQuickItem(1), first, true);
    answer(onlyRequest(), second, true);

    scheduler.stop(now);

    Request request = onlyRequest();
    assertHandsBack(request, second);
    answerEmpty(request);
    assertHandsBack(onlyRequest(), first);
  }

  @Test
  void aPauseSendsTheWaitingItemsBack() {
    List<Claim> claims = claims(10);
    answer(afterAQuickItem(1), claims, true);
    startAll();

    answer(onlyRequest(), new Exchange.Result(List.of(), Set.of(), false, null, true));

    assertHandsBack(onlyRequest(), claims.subList(1, 10));
  }

  @Test
  void aClaimThatTookLongerThanItsLeaseIsNotRun() {
    create(2, queues(1));
    Request request = onlyRequest();
    pass(3001);
    List<Claim> claims = claims(2);
    answer(request, claims, false);

    assertThat(startAll()).isEmpty();
    assertHandsBack(plan().stream().filter(r -> r.kind() == Kind.CLAIM).findAny().get(), claims);
  }

  @Test
  void afterAFreezeOfTheProcessItemsGoBackInTheirOrder() {
    List<Claim> claims = claims(4);
    answer(afterAQuickItem(1), claims.subList(0, 2), true);
    Request underWay = onlyRequest();
    pass(3001);

    answer(underWay, claims.subList(2, 4), true);

    assertHandsBack(plan().stream().filter(r -> r.kind() == Kind.CLAIM).findAny().get(), claims);
  }

  @Test
  void outcomesDoNotWaitForAClaimThatIsUnderWay() {
    answer(afterAQuickItem(1), claims(10), true);
    assertThat(onlyRequest().kind()).isEqualTo(Kind.CLAIM);

    List<WorkItem> ran = runAll();

    Request request = onlyRequest();
    assertThat(request.kind()).isEqualTo(Kind.SETTLE);
    assertThat(request.settling()).isEqualTo(ran);
  }

  @Test
  void anOutcomeWaitsForItsBatchForThreeMillisecondsAtMost() {
    answer(afterAQuickItem(1), claims(10), false);
    ack(startAll().get(0), 0.001);
    startAll();
    long ended = now;

    assertThat(nextRequests().get(0).settling()).hasSize(1);
    assertThat(now - ended).isEqualTo(millis(3));
  }

  @Test
  void leasesAreRenewedEveryThirdWhileAClaimAndAnAckBothHang() {
    create(3, queues(1));
    answer(onlyRequest(), claims(2), true);
    List<WorkItem> items = startAll();
    assertThat(onlyRequest().kind()).isEqualTo(Kind.CLAIM);
    ack(items.get(0), 1000);
    assertThat(nextRequests().get(0).kind()).isEqualTo(Kind.SETTLE);

    for (int third = 1; third <= 5; third++) {
      Request renewal = nextRequests().get(0);
      assertThat(now).isEqualTo(1 + third * millis(1000));
      assertThat(renewal.kind()).isEqualTo(Kind.RENEW);
      assertThat(renewal.renewing()).containsExactlyInAnyOrderElementsOf(items);
      answerEmpty(renewal);
    }
  }

  @Test
  void aRenewalThatFailsIsTriedAgainWellWithinTheLease() {
    create(1, queues(1));
    answer(onlyRequest(), claims(1), false);
    startAll();

    scheduler.failed(nextRequests().get(0), away(), now);

    assertThat(nextRequests().get(0).kind()).isEqualTo(Kind.RENEW);
    assertThat(now).isEqualTo(1 + millis(1500));
  }

  @Test
  void aRequestThatRecoversLeasesRenewsTheWorkersOwn() {
    create(2, queues(1));
    Duration due = Duration.ofMillis(200);
    answer(onlyRequest(), new Exchange.Result(claims(1), Set.of(), false, due, false));
    List<WorkItem> running = startAll();

    Request early = nextRequests().get(0);
    assertThat(early.exchange().recoversLeases()).isFalse();
    answerEmpty(early);

    Request next = nextRequests().stream().filter(r -> r.kind() == Kind.CLAIM).findAny().get();
    assertThat(now).isEqualTo(1 + millis(1000));
    assertThat(next.exchange().recoversLeases()).isTrue();
    assertThat(next.renewing()).isEqualTo(running);
  }

  @Test
  void ofTwoSuspectsThatArriveTogetherOneGoesBackUntilTheOtherIsSettled() {
    createIdle(8, queues(2));
    Request first = wakeUp(0);
    Request second = wakeUp(1);
    List<Claim> late = List.of(claim(true));
    answer(first, List.of(claim(true)), false);
    answer(second, late, false);

    List<WorkItem> running = startAll();
    assertThat(running).hasSize(1);
    Request back = onlyRequest();
    assertHandsBack(back, late);
    answerEmpty(back);
    Request meanwhile = wakeUp(1);
    assertThat(meanwhile.exchange().acceptsSuspect()).isFalse();
    answerEmpty(meanwhile);

    ack(running.get(0), 1);
    answerEmpty(onlyRequest());
    assertThat(plan()).hasSize(2).allMatch(request -> request.exchange().acceptsSuspect());
  }

  @Test
  void aStoppedWorkerIsIdleOnlyOnceRedisHasEveryOutcome() {
    create(2, queues(1));
    answer(onlyRequest(), claims(1), true);
    WorkItem running = startAll().get(0);
    Request claim = onlyRequest();
    scheduler.stop(now);
    List<Claim> late = claims(1);
    answer(claim, late, true);
    Request back = onlyRequest();
    assertHandsBack(back, late);
    answerInFull(back);

    ack(running, 1);
    Request last = onlyRequest();
    assertThat(scheduler.isIdle()).isFalse();
    answerInFull(last);

    assertThat(scheduler.isIdle()).isTrue();
    assertThat(plan()).isEmpty();
  }

  @Test
  void quickItemsShareAThreadUntilOneOfThemTurnsSlow() {
    answer(afterAQuickItem(8), claims(100), false);
    assertThat(slots.reserveThread(now)).isSameAs(backend);
    slots.threadStarted();
    slots.start(backend, now);
    assertThat(slots.reserveThread(now)).isNull();

    now = scheduler.nextPlanAt(now);

    assertThat(now).isEqualTo(1 + millis(1));
    for (int more = 0; more < 7; more++) {
      assertThat(slots.reserveThread(now)).isSameAs(backend);
      slots.threadStarted();
      slots.start(backend, now);
    }
    assertThat(slots.reserveThread(now)).isNull();
  }
}
