package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.State;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Following one job: {@code status}, {@code cancel}, and the flags of {@code push} for it. */
class StatusTest extends CommandTestBase {
  @Test
  void showsAFinishedJobToAScriptAndToAPerson() {
    sluice("push", "q", "x", "--id", "a").succeeds();
    JsonNode waiting = sluice("status", "q", "a", "--json").json();
    assertThat(waiting.get("state").asText()).isEqualTo("ready");
    assertThat(List.of("outcome", "progress", "result")).allMatch(f -> waiting.get(f).isNull());
    assertThat(sluice("status", "q", "a", "--result").failsWith(1)).contains("waits for a worker");

    Delivery<String> job = reliable("q").poll().orElseThrow();
    job.progress(99.99, "Nearly");
    job.log("Clear \033[2J");
    job.setResult("héllo\n", Codec.string());
    job.ack();

    JsonNode done = sluice("status", "q", "a", "--json").json();
    assertThat(List.of("/id", "/state", "/outcome", "/attempts", "/progress/percent", "/result"))
        .map(field -> done.at(field).asText())
        .containsExactly("a", "finished", "succeeded", "1", "99.99", "héllo\n");
    assertThat(sluice("status", "q", "a").succeeds())
        .contains("succeeded", "99.9% Nearly", "héllo", "Clear \\u001B[2J");
    assertThat(sluice("status", "q", "a", "--result").succeeds()).isEqualTo("héllo\n");
  }

  @Test
  void aResultThatIsNoTextComesAsBase64OrByteForByte() {
    byte[] result = {0, (byte) 0xFF};
    String id = reliable("q").push("x");
    Delivery<String> job = reliable("q").poll().orElseThrow();
    job.setResult(result, Codec.bytes());
    job.ack();

    JsonNode status = sluice("status", "q", id, "--json").json();
    assertThat(status.get("result").isNull()).isTrue();
    assertThat(status.get("resultBase64").asText()).isEqualTo("AP8=");
    assertThat(sluice("status", "q", id, "--result").outBytes()).isEqualTo(result);
  }

  @Test
  void anUnknownIdAndAnotherStyleExitWith1() {
    reliable("q");
    sluice("open", "list", "--style", "fifo").succeeds();
    Run unknown = sluice("status", "q", "nobody", "--json");

    assertThat(unknown.failsWith(1)).contains("is unknown");
    assertThat(Run.parse(unknown.out()).get("state").asText()).isEqualTo("unknown");
    assertThat(sluice("cancel", "q", "nobody").failsWith(1)).contains("is unknown");
    for (String line :
        List.of(
            "status list a",
            "cancel list a",
            "push list x --wait 1s",
            "work list --result -- cat",
            "peek list --state finished",
            "limits list --keep-finished 1h")) {
      assertThat(sluice(line.split(" ")).failsWith(1)).as(line).contains("fifo", "history");
    }
    assertThat(stats("list").total()).isZero();
  }

  @Test
  void cancelsOnceAndLeavesADeadJobAlone() {
    bury("q", "x", "No such user");
    sluice("push", "q", "x", "--id", "a").succeeds();

    assertThat(sluice("cancel", "q", "a").succeeds()).contains("is cancelled");
    assertThat(sluice("cancel", "q", "a").succeeds()).contains("already");
    assertThat(sluice("cancel", "q", items("q", State.DEAD).get(0).id()).failsWith(1))
        .contains("Nothing was cancelled", "is dead", "No such user");
    assertThat(sluice("audit", "--json").json().findValuesAsText("action"))
        .containsExactly("cancel");
  }

  @Test
  void pushWaitsAndPrintsNothingButTheResult() throws InterruptedException {
    Run push = sluice("push", "q", "x", "--wait", "90s");
    Delivery<String> job = reliable("q").take();
    job.setResult("no line end", Codec.string());
    job.ack();
    assertThat(push.succeeds()).isEqualTo("no line end");

    Run withoutResult = sluice("push", "q", "x", "--wait", "90s");
    reliable("q").take().ack();
    assertThat(withoutResult.succeeds()).isEmpty();
  }

  @Test
  void aWaitWithNoSuccessExitsWith1AndNamesTheJob() throws InterruptedException {
    Run dying = sluice("push", "q", "x", "--id", "a", "--wait", "90s");
    reliable("q").take().giveUp("No such user");
    assertThat(dying.failsWith(1)).contains("\"a\"", "is dead", "No such user");

    Run late = sluice("push", "q", "x", "--id", "b", "--wait", "50ms");
    assertThat(late.failsWith(1)).contains("after 50ms", "\"b\"", "waits for a worker");
    assertThat(late.out()).isEmpty();

    Run stopped = sluice("push", "q", "x", "--id", "c", "--wait", "1h");
    await().atMost(PATIENCE).until(() -> stats("q").ready() == 2);
    stopped.ctrlC();
    assertThat(stopped.failsWith(1)).contains("\"c\"", "is not cancelled");

    Run cancelled = sluice("push", "q", "x", "--id", "d", "--wait", "1h");
    await().atMost(PATIENCE).until(() -> stats("q").ready() == 3);
    sluice("cancel", "q", "d").succeeds();
    assertThat(cancelled.failsWith(1)).contains("was cancelled");
  }

  @Test
  void waitsForEveryLineAndPrintsTheResultsInTheOrderOfTheLines() throws InterruptedException {
    Queue<String> queue = reliable("q");
    Run push = piping("a\nbad\nc".getBytes(UTF_8), "push", "q", "--lines", "-", "--wait", "90s");
    List<Delivery<String>> jobs = List.of(queue.take(), queue.take(), queue.take());
    jobs.get(2).setResult("C\n", Codec.string());
    jobs.get(2).ack();
    jobs.get(1).giveUp("Bad line");
    jobs.get(0).setResult("A", Codec.string());
    jobs.get(0).ack();

    assertThat(push.exitCode()).isEqualTo(1);
    assertThat(push.out()).isEqualTo("A\nC\n");
    assertThat(push.err()).contains("Bad line", "1 of 3 jobs did not succeed");
  }

  @Test
  void aLastingIdOutlivesItsJobUntilItIsReleased() {
    String[] push = {"push", "q", "x", "--id", "k", "--unique-for", "1h"};
    sluice(push).succeeds();
    reliable("q").poll().orElseThrow().ack();

    Run refused = sluice(push);
    assertThat(refused.succeeds()).isEqualTo("k\n");
    assertThat(refused.err()).contains("nothing was added");
    assertThat(stats("q").total()).isZero();

    assertThat(sluice("release-id", "q", "k").succeeds()).startsWith("Released");
    assertThat(sluice("release-id", "q", "k").succeeds()).contains("no time left");
    sluice(push).succeeds();
    assertThat(stats("q").ready()).isEqualTo(1);
    assertThat(sluice("audit", "--json").json().findValuesAsText("action"))
        .containsExactly("release-id");
  }

  @Test
  void aDebounceKeepsTheLastPayloadAndItsMaximumWait() {
    String flags = " --id k --debounce 1h --max-wait 1h";
    sluice(("push q first" + flags).split(" ")).succeeds();
    JsonNode due = sluice("status", "q", "k", "--json").json().get("dueAt");
    Run again = sluice(("push q last" + flags).split(" "));

    assertThat(again.succeeds()).isEqualTo("k\n");
    assertThat(again.err()).isEmpty();
    assertThat(payloads("q", State.DELAYED)).containsExactly("last");
    assertThat(due.isTextual()).isTrue();
    assertThat(sluice("status", "q", "k", "--json").json().get("dueAt")).isEqualTo(due);
  }
}
