package dev.sluice.system.fault.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each rule of the checker, on a small history that breaks it. */
class CheckerTest {
  private static final long ITEM = 80;
  private static final long NEXT_IN_GROUP = 160;

  private final Map<Long, Trace> traces = new HashMap<>();

  @Test
  void aRepeatWhoseLateAckWasRefusedIsSound() {
    push(ITEM);
    claim(ITEM, 10);
    claim(ITEM, 20);
    finish(ITEM, 20, 30, Event.Kind.ACKED);
    finish(ITEM, 10, 40, Event.Kind.REFUSED);

    Verdict verdict = verdict(1);
    assertThat(verdict.violations()).isEmpty();
    assertThat(List.of(verdict.acked(), verdict.repeats(), verdict.refused())).containsOnly(1L);
  }

  @Test
  void aConfirmedPushThatIsNowhereIsLostButAnUnconfirmedOneIsNot() {
    push(ITEM);
    add(Event.Kind.PUSHING, 1, 0, 0);

    assertThat(verdict(0).violations()).isEqualTo(Map.of(Checker.Violation.LOST, List.of(ITEM)));
  }

  @Test
  void anItemWhoseOnlyAckWasRefusedIsLost() {
    push(ITEM);
    claim(ITEM, 10);
    finish(ITEM, 10, 20, Event.Kind.REFUSED);

    assertBreaks(0, Checker.Violation.LOST);
  }

  @Test
  void anAckWithNoAnswerCountsOnlyIfRedisCountedIt() {
    push(ITEM);
    claim(ITEM, 10);
    finish(ITEM, 10, 20, Event.Kind.ACKING);

    assertThat(verdict(1).violations()).isEmpty();
    assertBreaks(0, Checker.Violation.MISCOUNTED);
  }

  @Test
  void aRenewalThatItsOwnAckOvertookDoesNotUndoThatAck() {
    push(ITEM);
    claim(ITEM, 10);
    finish(ITEM, 10, 20, Event.Kind.ACKING);
    add(Event.Kind.RENEWAL_REFUSED, ITEM, 10, 19);

    assertThat(verdict(1).violations()).isEmpty();
  }

  @Test
  void aReplacedDeliveryMustNotBeRenewed() {
    push(ITEM);
    claim(ITEM, 10);
    claim(ITEM, 20);
    add(Event.Kind.RENEWED, ITEM, 10, 30);
    finish(ITEM, 20, 40, Event.Kind.ACKED);

    assertBreaks(1, Checker.Violation.STALE_TOKEN_ACCEPTED);
  }

  @Test
  void aChangedPayloadWasNeverPushed() {
    claim(Cargo.itemOf(Cargo.payload(ITEM) + "!"), 10);

    assertBreaks(0, Checker.Violation.NEVER_PUSHED);
  }

  @Test
  void anAckNeedsARun() {
    push(ITEM);
    claim(ITEM, 10);
    add(Event.Kind.ACKED, ITEM, 10, 20);

    assertBreaks(1, Checker.Violation.NEVER_RUN);
  }

  @Test
  void anItemHasOneState() {
    push(ITEM);
    claim(ITEM, 10);
    finish(ITEM, 10, 20, Event.Kind.ACKED);
    traces.get(ITEM).foundIn(State.DEAD);

    assertBreaks(0, Checker.Violation.IN_TWO_STATES);
  }

  @Test
  void theTokenOfAReplacedDeliveryMustNotCount() {
    push(ITEM);
    claim(ITEM, 10);
    claim(ITEM, 20);
    finish(ITEM, 10, 30, Event.Kind.ACKED);

    assertBreaks(1, Checker.Violation.STALE_TOKEN_ACCEPTED);
  }

  @Test
  void aGroupsNextItemMustWaitForTheOneAhead() {
    push(ITEM);
    push(NEXT_IN_GROUP);
    claim(ITEM, 10);
    claim(NEXT_IN_GROUP, 20);
    finish(ITEM, 10, 30, Event.Kind.ACKED);
    finish(NEXT_IN_GROUP, 20, 40, Event.Kind.ACKED);

    assertBreaks(2, Checker.Violation.OUT_OF_ORDER);
  }

  @Test
  void theResultMustBeThatOfTheRunWhoseAckCounted() {
    push(ITEM);
    claim(ITEM, 10);
    claim(ITEM, 20);
    add(Event.Kind.RESULT, ITEM, 10, 1);
    add(Event.Kind.RESULT, ITEM, 20, 2);
    finish(ITEM, 20, 30, Event.Kind.ACKED);
    finish(ITEM, 10, 40, Event.Kind.REFUSED);
    assertBreaks(1, Checker.Violation.WRONG_RESULT);

    traces.get(ITEM).keptAsSucceeded = true;
    add(Event.Kind.SAW_RESULT, ITEM, 0, 2);
    assertThat(verdict(1).violations()).isEmpty();

    traces.get(ITEM).reportedEnds.clear();
    add(Event.Kind.SAW_RESULT, ITEM, 0, 1);
    assertBreaks(1, Checker.Violation.WRONG_RESULT);
  }

  @ParameterizedTest
  @EnumSource(names = {"SAW_CANCELLED", "SAW_DEAD", "SAW_NO_END"})
  void aCallerMustBeToldHowTheItemReallyEnded(Event.Kind end) {
    push(ITEM);
    claim(ITEM, 10);
    finish(ITEM, 10, 20, Event.Kind.ACKED);
    add(end, ITEM, 0, 0);

    assertBreaks(1, Checker.Violation.WRONG_END);
  }

  @Test
  void aCancelledItemIsAccountedForOnlyIfSomeoneAsked() {
    push(ITEM);
    traces.get(ITEM).keptAsCancelled = true;
    assertBreaks(0, Checker.Violation.WRONGLY_CANCELLED);

    add(Event.Kind.CANCELLING, ITEM, 0, 0);
    assertThat(verdict(0).violations()).isEmpty();
    assertThat(verdict(0).cancelled()).isEqualTo(1);
  }

  @Test
  void aMarkedItemMustNotGoOn() {
    push(ITEM);
    add(Event.Kind.MARKED, ITEM, 0, 0);
    traces.get(ITEM).foundIn(State.DEAD);

    assertBreaks(0, Checker.Violation.WRONGLY_CANCELLED);
  }

  private void assertBreaks(long acksCounted, Checker.Violation rule) {
    assertThat(verdict(acksCounted).violations()).containsOnlyKeys(rule);
  }

  private Verdict verdict(long acksCounted) {
    return Checker.check("queue", traces, true, new QueueStats.Totals(0, acksCounted, 0, 0, 0));
  }

  private void push(long item) {
    add(Event.Kind.PUSHING, item, 0, 0);
    add(Event.Kind.PUSHED, item, 0, 0);
  }

  private void claim(long item, long at) {
    add(Event.Kind.CLAIMED, item, at, at - 1);
  }

  private void finish(long item, long delivery, long at, Event.Kind answer) {
    add(Event.Kind.DONE, item, 0, 0);
    add(Event.Kind.ACKING, item, delivery, at);
    add(answer, item, delivery, at);
  }

  private void add(Event.Kind kind, long item, long delivery, long sent) {
    traces
        .computeIfAbsent(item, unused -> new Trace())
        .add(new Event(kind, "queue", item, delivery, sent));
  }
}
