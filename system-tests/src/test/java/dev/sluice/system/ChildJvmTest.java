package dev.sluice.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ChildJvmTest {
  static final class Echo {
    public static void main(String[] arguments) {
      System.out.println(arguments[0]);
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .forEach(line -> System.out.print(line + "\nunfinished"));
    }
  }

  @Test
  void aChildAnswersOnlyWhileItIsNotFrozenAndAKillKeepsItsWholeLines() {
    try (ChildJvm child = ChildJvm.start(Echo.class, "ready")) {
      child.awaitLine("ready");
      child.freeze();
      child.send("hello");
      await().during(Duration.ofMillis(200)).until(() -> child.lines().size() == 1);
      child.resume();
      child.awaitLine("hello");
      child.kill();
      assertThat(child.awaitExit()).isEqualTo(137);
      assertThat(child.lines()).containsExactly("ready", "hello");
    }
  }
}
