package dev.sluice.core.internal.queue;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StackTracesTest {
  @Test
  void aShortTraceStaysWhole() {
    assertThat(StackTraces.print(withFrames(new IllegalStateException("no"), "Outer", 2)).lines())
        .hasSize(3)
        .startsWith("java.lang.IllegalStateException: no");
  }

  @Test
  void everyCauseStaysWithSomeOfItsFrames() {
    Throwable root = withFrames(new ArithmeticException("disk full"), "Root", 200);
    Throwable middle =
        withFrames(new IllegalStateException("line\n".repeat(9000), root), "Middle", 200);
    Throwable outer = withFrames(new RuntimeException("x".repeat(1 << 20), middle), "Outer", 200);
    outer.addSuppressed(withFrames(new IllegalArgumentException("on close"), "Closer", 200));

    assertThat(StackTraces.print(outer))
        .hasSizeLessThanOrEqualTo(8000)
        .containsSubsequence(
            "Outer.call5(",
            "Suppressed: java.lang.IllegalArgumentException: on close",
            "Closer.call5(",
            "Caused by: java.lang.IllegalStateException: line",
            "Middle.call5(",
            "Caused by: java.lang.ArithmeticException: disk full",
            "Root.call5(",
            "left out");
  }

  @Test
  void theLengthOfAMessageDoesNotChangeWhichFramesStay() {
    assertThat(frames(withFrames(new RuntimeException("x".repeat(900)), "Outer", 200)))
        .isEqualTo(frames(withFrames(new RuntimeException("x"), "Outer", 200)));
  }

  @Test
  void aHundredCausesAllStay() {
    assertThat(StackTraces.print(chain(100)).lines().filter(line -> line.startsWith("Caused by")))
        .hasSize(100);
  }

  @Test
  void aChainTooDeepToPrintKeepsItsRoot() {
    assertThat(StackTraces.print(chain(30_000))).hasSizeLessThan(40_000).contains("the root");
  }

  @Test
  void aCircleOfCausesEnds() {
    Throwable first = withFrames(new RuntimeException("first"), "First", 200);
    first.initCause(withFrames(new RuntimeException("second", first), "Second", 200));

    assertThat(StackTraces.print(first)).contains("second", "CIRCULAR REFERENCE");
  }

  @Test
  void aCutSplitsNoCharacter() {
    String cut = StackTraces.cutMessage("😀".repeat(2000));

    assertThat(new String(cut.getBytes(UTF_8), UTF_8)).isEqualTo(cut).endsWith("😀…");
  }

  private static Throwable chain(int causes) {
    Throwable error = withFrames(new RuntimeException("the root"), "Root", 1);
    for (int i = 0; i < causes; i++) {
      error = withFrames(new RuntimeException("level " + i, error), "Level" + i, 1);
    }
    return error;
  }

  private static List<String> frames(Throwable error) {
    return StackTraces.print(error).lines().skip(1).toList();
  }

  private static Throwable withFrames(Throwable error, String type, int count) {
    String name = "com.example.framework.with.long.names." + type;
    error.setStackTrace(
        IntStream.range(0, count)
            .mapToObj(i -> new StackTraceElement(name, "call" + i, type + ".java", i))
            .toArray(StackTraceElement[]::new));
    return error;
  }
}
