package dev.sluice.system.fault;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class HarnessTest {
  @Test
  void nothingIsLostThroughOneFaultOfEachKind() {
    try (Harness harness = new Harness(Long.getLong("seed", 1), 1, Node.Role.WORKER)) {
      List<Verdict> verdicts = harness.run(20_000, harness.plan(Fault.values().length));

      assertSound(verdicts, 20_000);
    }
  }

  @Test
  void aQueueThatForgetsWhatItHandsOutIsCaught() {
    try (Harness harness = new Harness(1, 1, Node.Role.LOSSY_WORKER)) {
      List<Verdict> verdicts = harness.run(2000, List.of(Fault.KILL_WORKER));

      assertThat(verdicts)
          .hasSameSizeAs(Fixtures.STYLES)
          .allSatisfy(verdict -> assertThat(verdict.lost()).isPositive());
    }
  }

  static void assertSound(List<Verdict> verdicts, int items) {
    assertThat(verdicts)
        .allSatisfy(
            verdict -> {
              assertThat(verdict.violations()).isEmpty();
              assertThat(List.of(verdict.acked(), verdict.dead(), verdict.queued()))
                  .as("every ending occurs")
                  .doesNotContain(0L);
            });
    assertThat(verdicts.stream().mapToLong(Verdict::confirmed).sum()).isGreaterThanOrEqualTo(items);
    assertThat(verdicts.stream().mapToLong(Verdict::lostLeases).sum())
        .as("the faults hit items in flight")
        .isPositive();
  }
}
