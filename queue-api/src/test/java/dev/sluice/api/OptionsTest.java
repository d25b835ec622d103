package dev.sluice.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  @Test
  void aMistakeIsRejectedWhereItIsMade() {
    PushOptions push = PushOptions.defaults();
    assertThatThrownBy(() -> push.withPriority(1001))
        .hasMessage("A priority must be from -1000 to 1000, not 1001");
    assertThatThrownBy(() -> push.withDelay(Duration.ofSeconds(-1)))
        .hasMessageStartingWith("A delay must be from zero");
    assertThatThrownBy(() -> push.withDueAt(Instant.MAX))
        .hasMessageStartingWith("A due time must be");
    assertThatThrownBy(() -> push.withGroup("")).hasMessage("A group can't be empty");
    assertThatThrownBy(() -> push.withHeader("h", "x".repeat(9000))).hasMessageContaining("8192");
    assertThatThrownBy(() -> push.withBlocks(5, 4)).hasMessageContaining("5-4 is invalid");
    assertThatThrownBy(() -> QueueOptions.defaults().withLease(Duration.ZERO))
        .hasMessageStartingWith("The lease must be");
    assertThatThrownBy(() -> Limits.none().withMaxInFlight(0))
        .hasMessage("The maximum in flight must be at least 1, not 0");
    assertThatThrownBy(() -> Rate.perSecond(-1)).hasMessage("A rate must be at least 1, not -1");
  }

  @Test
  void aCopyKeepsTheRestAndLeavesTheOriginal() {
    PushOptions first =
        PushOptions.defaults().withId("a").withDelay(Duration.ofSeconds(1)).withHeader("h", "1");
    PushOptions second = first.withDueAt(Instant.EPOCH).withHeader("h", "2");
    assertThat(
            List.of(first.headers().get("h"), second.headers().get("h"), second.id().orElseThrow()))
        .containsExactly("1", "2", "a");
    assertThat(first.delay()).contains(Duration.ofSeconds(1));
    assertThat(second.delay()).isEmpty();
  }

  @Test
  void optionsAndSchedulesAreValues() {
    PushOptions plain = PushOptions.defaults();
    Schedule hourly = Schedule.every("s", Duration.ofHours(1));
    Supplier<List<Object>> allDifferent =
        () ->
            List.of(
                plain,
                plain.withId("a"),
                plain.withHeader("h", "1"),
                plain.withHeader("h", "2"),
                plain.withDelay(Duration.ZERO),
                plain.withDueAt(Instant.EPOCH),
                plain.withExpiry(Duration.ofDays(1)),
                plain.toFront(),
                plain.withPriority(1),
                plain.withGroup("a"),
                plain.withBlocks(1, 2),
                hourly,
                hourly.withCatchUp(false),
                hourly.withOverlap(false),
                Schedule.every("t", Duration.ofHours(1)),
                Schedule.every("s", Duration.ofHours(2)),
                Schedule.cron("s", "@daily", ZoneOffset.UTC),
                Schedule.cron("s", "@hourly", ZoneOffset.UTC),
                Schedule.cron("s", "@daily", ZoneOffset.ofHours(1)));

    assertThat(allDifferent.get())
        .doesNotHaveDuplicates()
        .isEqualTo(allDifferent.get())
        .hasSameHashCodeAs(allDifferent.get());
    assertThat(plain.withHeader("token", "secret").toString())
        .contains("token")
        .doesNotContain("secret");
  }

  @Test
  void aSelectionByNoConsumerIsRefused() {
    assertThatThrownBy(() -> Selection.of(State.IN_FLIGHT).heldBy(null))
        .isInstanceOf(NullPointerException.class)
        .hasMessage("consumer");
  }

  @Test
  void theDefaultRetriesDoubleFromASecondUpToAWeek() {
    RetryPolicy policy = QueueOptions.defaults().retryPolicy();
    IOException error = new IOException();
    assertThat(policy.delayAfter(4, error).orElseThrow())
        .isBetween(Duration.ofSeconds(6), Duration.ofSeconds(8));
    assertThat(policy.delayAfter(5000, error).orElseThrow())
        .isBetween(Duration.ofHours(126), Duration.ofDays(7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"in-flight", "inFlight", "IN_FLIGHT", "In flight"})
  void aStateIsReadAsPeopleWriteIt(String text) {
    assertThat(State.parse(text)).isEqualTo(State.IN_FLIGHT);
  }
}
