package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.History;
import dev.sluice.api.status.Jobs;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HistoryTest extends CommandTestBase {
  private static final History DAY = History.keepFor(Duration.ofDays(1));

  private Queue<String> queue;
  private Jobs jobs;

  @BeforeEach
  void open() {
    queue = reliable("q");
    jobs = queue.admin().jobs();
  }

  @Test
  void changesOnlyTheNamedBounds() {
    assertThat(run("limits q --keep-finished 24h").succeeds()).contains("KEEP-FINISHED", "1d");
    run("limits q --max-depth 5").succeeds();
    assertThat(jobs.history()).isEqualTo(DAY);

    run("limits q --max-finished 7 --max-finished-bytes 3GiB").succeeds();
    run("limits q --keep-finished OFF --max-finished-age 2h").succeeds();

    assertThat(run("limits q --json").json().get("history"))
        .hasToString("{\"on\":false,\"maxAge\":\"2h\",\"maxJobs\":7,\"maxBytes\":3221225472}");
    assertThat(queue.admin().limits()).isEqualTo(Limits.none().withMaxDepth(5));
    assertThat(run("audit").succeeds()).contains("keepFinished 1d", "keepFinished off");
  }

  @Test
  void aBadBoundChangesNothing() {
    for (String flags :
        List.of(
            "--keep-finished soon",
            "--keep-finished 0",
            "--max-finished none",
            "--max-finished 0",
            "--max-finished-bytes 1KiB",
            "--keep-finished 1h --max-finished-age 2h")) {
      run("limits q --max-depth 5 " + flags).failsWith(2);
    }
    assertThat(jobs.history()).isEqualTo(History.off());
    assertThat(queue.admin().limits()).isEqualTo(Limits.none());
  }

  @Test
  void saysHowManyJobsABoundDropsBeforeItDoes() {
    finish("a", "b", "c");

    assertThat(run("limits q --max-finished 1 --dry-run").succeeds())
        .contains("would delete 2 of the 3 finished jobs");
    await()
        .atMost(PATIENCE)
        .until(() -> run("limits q --keep-finished 1ms --dry-run").succeeds().contains("3 of"));
    assertThat(run("remove q --dry-run").succeeds()).contains("3 finished jobs");
    Run declined = typing("n\n", "limits", "q", "--max-finished", "1");
    assertThat(declined.exitCode()).isEqualTo(1);
    assertThat(jobs.history()).isEqualTo(DAY);

    Run script = run("limits q --max-finished 1");
    script.succeeds();
    assertThat(script.err()).contains("will delete 2 of the 3 finished jobs");
    assertThat(listed("")).containsExactly("c");
  }

  @Test
  void estimatesWhatABoundOnBytesDrops() {
    jobs.setHistory(DAY);
    queue.pushAll(IntStream.range(0, 100).mapToObj(i -> "x".repeat(100 * i)).toList());
    IntStream.range(0, 100).forEach(i -> queue.poll().orElseThrow().ack());

    Run run = run("limits q --max-finished-bytes 100KiB");
    run.succeeds();

    long dropped = 100 - jobs.historyStats().jobs();
    assertThat(Long.parseLong(run.err().replaceAll("(?s).*about (\\d+) of the 100.*", "$1")))
        .isBetween(dropped - 2, dropped + 2);
  }

  @Test
  void listsAndSearchesFinishedJobsOnlyWhereAsked() {
    assertThat(run("peek q --state finished").succeeds()).contains("history is off");
    finish("ada", "grace", "adam");

    assertThat(listed("")).containsExactly("adam", "grace", "ada");
    assertThat(listed(" --match ADA")).containsExactly("adam", "ada");
    assertThat(listed(" -n 1")).containsExactly("adam");
    assertThat(listed(" --id ada --id nobody")).containsExactly("ada");
    assertThat(run("peek q --state Finished").succeeds()).contains("succeeded", "for grace");
    assertThat(run("peek q --state finished --id ada --payload").succeeds()).isEqualTo("for ada");
    JsonNode found = run("find ada --json").json().at("/0/item");
    assertThat(found.get("state").asText()).isEqualTo("finished");
    assertThat(found.get("payload").asText()).isEqualTo("for ada");

    assertThat(run("peek q --json").json()).isEmpty();
    assertThat(run("export q").succeeds()).doesNotContain("ada");
    assertThat(run("purge q --yes").succeeds()).contains("0 items");
    assertThat(listed("")).hasSize(3);
  }

  @Test
  void runsFinishedJobsAgainAsNewOnes() {
    finish("a", "b");

    String id = run("requeue q --state finished --id b").succeeds().strip();
    assertThat(queue.admin().item(id)).isPresent();
    assertThat(run("requeue q --state finished").failsWith(2)).contains("2 finished jobs", "--yes");
    assertThat(run("requeue q --state finished --id c").failsWith(1)).contains("keeps no");
    assertThat(run("requeue q --state finished --yes").succeeds()).hasLineCount(2);

    assertThat(payloads("q", State.READY)).containsExactly("for b", "for a", "for b");
    assertThat(run("audit --json").json().findValuesAsText("action"))
        .containsExactly("run-again", "run-again");
  }

  @Test
  void deletesFinishedJobsAndNoOthers() {
    finish("ada", "grace", "adam");
    queue.push("for ada");

    assertThat(run("purge q --state finished").failsWith(2)).contains("3 finished jobs");
    run("purge q --state finished --retrying --yes").failsWith(2);
    sluice("purge", "q", "--state", "finished", "--match", "", "--yes").failsWith(2);
    assertThat(run("purge q --state finished --match ada --yes").succeeds()).contains("Deleted 2");
    assertThat(listed("")).containsExactly("grace");
    assertThat(run("purge q --state finished --yes").succeeds()).contains("Deleted 1");

    assertThat(listed("")).isEmpty();
    assertThat(stats("q").ready()).isEqualTo(1);
  }

  private void finish(String... ids) {
    jobs.setHistory(DAY);
    for (String id : ids) {
      queue.push("for " + id, PushOptions.defaults().withId(id));
      queue.poll().orElseThrow().ack();
    }
  }

  private List<String> listed(String flags) {
    return run("peek q --state finished --json" + flags).json().findValuesAsText("id");
  }

  private Run run(String line) {
    return sluice(line.split(" "));
  }
}
