package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Rate;
import dev.sluice.cli.flags.Values;
import dev.sluice.dashboard.internal.Durations;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "90s",
        "90S",
        "1m30s",
        "1M 30S",
        "PT90S",
        "pt1m30s",
        "1.5m",
        "90000ms",
        " 90 seconds "
      })
  void readsDurations(String text) {
    assertThat(Durations.parse(text)).isEqualTo(Duration.ofSeconds(90));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "90", "1m30", "-5s", "s", "5 weeks", "1,5s", "PT", "99999999999999999999d"})
  void refusesWhatIsNoDuration(String text) {
    assertThatThrownBy(() -> Durations.parse(text)).hasMessageContaining("is not a duration");
  }

  @Test
  void readsSizesAndRates() {
    assertThat(Stream.of("500", "64KiB", "32mb", "1 G").map(Values::size))
        .containsExactly(500, 64 << 10, 32 << 20, 1 << 30);
    assertThat(Stream.of("100", "100/S", "600/min", "5/10s").map(Values::rate))
        .containsExactly(
            Rate.perSecond(100),
            Rate.perSecond(100),
            Rate.of(600, Duration.ofMinutes(1)),
            Rate.of(5, Duration.ofSeconds(10)));
  }
}
