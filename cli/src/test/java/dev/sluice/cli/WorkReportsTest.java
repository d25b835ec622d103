package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.LogLine;
import dev.sluice.api.status.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What a program under {@code work} can tell of its job: a result, progress, a log and a snooze.
 */
class WorkReportsTest extends CommandTestBase {
  private Queue<String> queue;
  private String id;

  @BeforeEach
  void push() {
    queue = reliable("q");
    id = queue.push("hello");
  }

  @Test
  void storesTheOutputUnchangedAndOnlyIfAsked() {
    assertThat(work("tr a-z A-Z; echo noise >&2", "--result").succeeds()).isEqualTo("HELLO\n");
    String empty = queue.push("");
    work("cat", "--result").succeeds();
    String plain = queue.push("x");
    work("cat").succeeds();

    assertThat(queue.status(id).result(Codec.string())).contains("HELLO");
    assertThat(queue.status(empty).result(Codec.string())).contains("");
    assertThat(queue.status(plain).state()).isEqualTo(JobState.UNKNOWN);
  }

  @Test
  void takesAResultUpToTheLimitAndStopsAProgramThatPassesIt() {
    String over = queue.push("1048577");
    String endless = queue.push("endless");
    String script =
        "case $(cat) in hello) yes | head -c 1048576;; endless) yes;; *) yes | head -c 1048577;; esac";

    assertThat(work(script, "--result").outBytes().length).isLessThan(4 << 20);

    assertThat(queue.status(id).resultBytes().orElseThrow()).hasSize(1 << 20);
    for (String failed : List.of(over, endless)) {
      assertThat(queue.status(failed).lastFailure().orElseThrow().error()).contains("1 MiB");
    }
  }

  @Test
  void showsProgressAndLogWhileTheProgramRunsAndLeavesNoFiles() throws IOException {
    Path go = directory.resolve("go");
    String script =
        """
        dirname "$SLUICE_LOG"
        echo 12.5% Reading à la carte > "$SLUICE_PROGRESS"
        printf 'one\\ntw' >> "$SLUICE_LOG"
        until [ -e "$0" ]; do sleep 0.05; done
        printf 'o\\nthree' >> "$SLUICE_LOG"
        echo 100 >> "$SLUICE_PROGRESS"
        """
            .replace("à", "$(printf '\\303\\240')")
            .replace("$0", go.toString());
    try (Run run = work(script, "--result")) {
      await().atMost(PATIENCE).until(() -> log().equals(List.of("one")));
      await().atMost(PATIENCE).until(() -> queue.status(id).progress().isPresent());
      assertThat(queue.status(id).progress()).contains(new Progress(12.5, "Reading à la carte"));

      Files.createFile(go);

      assertThat(Path.of(run.succeeds().strip())).isAbsolute().doesNotExist();
    }
    assertThat(log()).containsExactly("one", "two", "three");
    assertThat(queue.status(id).progress()).contains(new Progress(100, ""));
  }

  @Test
  void keepsTheEndOfALongLogAndReadsOneThatIsStartedAnew() throws IOException {
    Path go = directory.resolve("go");
    String script =
        "echo a > $SLUICE_LOG; until [ -e '%s' ]; do sleep 0.05; done; echo longer > $SLUICE_LOG";
    try (Run run = work(script.formatted(go), "--result")) {
      await().atMost(PATIENCE).until(() -> !log().isEmpty());
      Files.createFile(go);
      run.succeeds();
    }
    assertThat(log()).containsExactly("a", "longer");

    id = queue.push("x");
    work("seq 200000 >> $SLUICE_LOG", "--result").succeeds();
    assertThat(log()).endsWith("199999", "200000");
  }

  @Test
  void aBadReportIsNamedOnceAndFailsNoJob() {
    queue.push("again");
    Run nonsense = work("echo half > $SLUICE_PROGRESS");
    nonsense.succeeds();
    assertThat(nonsense.err()).contains("\"half\" is no progress").hasLineCount(1);
    assertThat(stats("q").totals().acked()).isEqualTo(2);

    sluice("push", "list", "x", "--style", "durable").succeeds();
    Run otherStyle = shell("list", "echo 5 > $SLUICE_PROGRESS", "--until-empty");
    otherStyle.succeeds();
    assertThat(otherStyle.err()).contains("report is left out", "durable");
    assertThat(stats("list").totals().acked()).isEqualTo(1);
  }

  @Test
  void aSnoozeUsesNoAttemptAndStoresNoResult() {
    try (Run run = shell("q", "echo early; echo 1d > $SLUICE_SNOOZE", "--result")) {
      await().atMost(PATIENCE).until(() -> stats("q").delayed() == 1);
    }
    JobStatus status = queue.status(id);
    assertThat(status.attempts()).isZero();
    assertThat(status.resultBytes()).isEmpty();
    assertThat(status.timeline().dueAt().orElseThrow()).isAfter(Instant.now().plusSeconds(80_000));
  }

  @Test
  void aBadSnoozeOrOneBeforeAFailureFailsTheAttempt() {
    queue.pushAll(List.of("empty", "failing"));
    work("""
        case $(cat) in
          hello) echo later > $SLUICE_SNOOZE;;
          empty) : > $SLUICE_SNOOZE;;
          failing) echo 1d > $SLUICE_SNOOZE; exit 3;;
        esac
        """)
        .succeeds();

    assertThat(items("q", State.DEAD))
        .map(item -> item.failure().error().replaceAll(": write it like.*", ""))
        .containsExactlyInAnyOrder(
            "Can't snooze: \"later\" is not a duration",
            "Can't snooze: \"\" is not a duration",
            "Exit code 3");
  }

  private List<String> log() {
    return queue.status(id).log().stream().map(LogLine::text).toList();
  }

  private Run work(String script, String... flags) {
    List<String> all = new ArrayList<>(List.of("--until-empty", "--max-attempts=1"));
    all.addAll(List.of(flags));
    return shell("q", script, all.toArray(String[]::new));
  }
}
