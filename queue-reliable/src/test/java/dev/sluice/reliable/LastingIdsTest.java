package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueFullException;
import dev.sluice.api.admin.Limits;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LastingIdsTest extends QueueFixture {
  private static final PushOptions LASTING = PLAIN.withId("a").withUniqueFor(Duration.ofHours(1));

  @Test
  void anIdStaysTakenAfterItsAckUntilItIsReleased() {
    queue.push("first", LASTING);
    drain();
    assertThat(queue.push("second", LASTING).duplicate()).isTrue();
    assertThat(queue.push("with no time of its own", PLAIN.withId("a")).duplicate()).isTrue();

    assertThat(jobs.releaseId("a")).isTrue();
    assertThat(jobs.releaseId("a")).isFalse();
    assertThat(queue.push("third", PLAIN.withId("a")).duplicate()).isFalse();
    assertThat(drain()).containsExactly("third");
    assertNothingIsLeft();
  }

  @Test
  void aDuplicateDoesNotProlongTheTime() {
    queue.push("first", LASTING);
    Object takenUntil = server.command("ZSCORE", "{q}:taken", "a");
    queue.push("second", LASTING.withUniqueFor(Duration.ofDays(1)));

    assertThat(server.command("ZSCORE", "{q}:taken", "a")).isEqualTo(takenUntil);
  }

  @Test
  void aLapsedIdIsFreeAndLeavesNothingWithNoTraffic() {
    queue.push("first", LASTING.withUniqueFor(Duration.ofMillis(50)));
    drain();
    await().untilAsserted(this::assertNothingIsLeft);

    assertThat(queue.push("second", LASTING).duplicate()).isFalse();
  }

  @Test
  void aLapsedIdIsFreeBesideOneThatLasts() {
    queue.push("long", LASTING);
    PushOptions brief = PLAIN.withId("b").withUniqueFor(Duration.ofMillis(50));
    queue.push("brief", brief);
    drain();

    await().until(() -> !queue.push("again", brief).duplicate());
    assertThat(queue.push("again", LASTING).duplicate()).isTrue();
  }

  @Test
  void aJobThatOutstaysItsTimeStillHoldsItsId() {
    queue.push("first", LASTING.withUniqueFor(BLINK));
    await().until(() -> server.command("EXISTS", "{q}:taken").equals(0L));

    assertThat(queue.push("second", LASTING).duplicate()).isTrue();
  }

  @Test
  void deletingOrPurgingFreesTheId() {
    queue.push("first", LASTING);
    queue.delete("a");
    assertThat(queue.push("second", LASTING).duplicate()).isFalse();
    admin.purge();

    assertNothingIsLeft();
  }

  @Test
  void aDebounceDoesNotReplaceALastingJobOfTheSamePush() {
    queue.pushEach(
        List.of(
            new Message<>("first", PLAIN.withId("k").withUniqueFor(LONG)),
            new Message<>("second", PLAIN.withId("k").withDebounce(LONG))));

    assertThat(drain()).containsExactly("first");
  }

  @Test
  void aRefusedPushTakesNoId() {
    admin.setLimits(Limits.none().withMaxDepth(1));
    queue.push("fills the queue");
    assertThatThrownBy(() -> queue.push("x", LASTING)).isInstanceOf(QueueFullException.class);
    drain();

    assertThat(queue.push("x", LASTING).duplicate()).isFalse();
  }
}
