package dev.sluice.core.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailureLogTest {
  @Test
  void eachMinuteHasTwentyWarnings() {
    FailureLog log = new FailureLog("q");

    long warnings =
        IntStream.range(0, 180_000)
            .filter(millis -> log.admitsWarning(TimeUnit.MILLISECONDS.toNanos(millis)))
            .count();

    assertThat(warnings).isEqualTo(60);
  }
}
