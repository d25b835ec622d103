package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Feature;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.State;
import dev.sluice.cli.terminal.StopSignal;
import dev.sluice.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class WorkTest extends CommandTestBase {
  @Test
  void passesThePayloadOnStandardInputAndTheRestInTheEnvironment() {
    sluice("push", "my queue", "$(echo no shell)", "--id", "a;b", "--group", "g").succeeds();

    assertThat(
            shell(
                    "my queue",
                    "cat; echo \"|$SLUICE_QUEUE|$SLUICE_ID|$SLUICE_ATTEMPT|$SLUICE_GROUP\"",
                    "--until-empty")
                .succeeds())
        .isEqualTo("$(echo no shell)|my queue|a;b|1|g\n");
    assertThat(stats("my queue").totals().acked()).isEqualTo(1);
  }

  @Test
  void worksEveryStyle() {
    for (String style : queues.styles()) {
      boolean blocks = queues.featuresOf(style).contains(Feature.BLOCKS);
      piping(
              "a\nb".getBytes(UTF_8),
              ("push " + style + " --lines - --style " + style + (blocks ? " --blocks 1-9" : ""))
                  .split(" "))
          .succeeds();

      assertThat(sluice("work", style, "--until-empty", "--", "cat").succeeds().lines())
          .as(style)
          .containsExactlyInAnyOrder("a", "b");
    }
  }

  @Test
  void retriesUpToTheLimitAndKeepsTheEndOfStandardError() {
    reliable("q").push("x");

    Run run =
        shell(
            "q",
            "echo $SLUICE_ATTEMPT; seq 5000 >&2; echo disk full >&2; exit 3",
            "--max-attempts",
            "2",
            "--retry-delay",
            "1ms",
            "--until-empty");

    assertThat(run.succeeds()).isEqualTo("1\n2\n");
    assertThat(run.err()).contains("disk full");
    assertThat(items("q", State.DEAD).get(0).failure().error())
        .startsWith("Exit code 3: ")
        .endsWith("5000\ndisk full");
  }

  @Test
  void largePayloadsFlowWhetherOrNotTheProgramReadsThem() {
    String large = "x".repeat(1 << 20);
    reliable("echoed").push(large);
    reliable("ignored").push(large);

    assertThat(shell("echoed", "cat", "--until-empty").succeeds()).isEqualTo(large + "\n");
    shell("ignored", "true", "--until-empty").succeeds();
    assertThat(stats("ignored").totals().acked()).isEqualTo(1);
  }

  @Test
  void concurrentProgramsNeverShareALine() {
    reliable("q").pushAll(List.of("a", "b", "c", "d"));
    // Each writes half of its line, and waits until all the others have too.
    String script =
        "p=$(cat); printf $p; cd '%s'; touch $p; until [ $(ls | wc -l) -eq 4 ]; do sleep 0.05; done; printf $p";

    Run run = shell("q", script.formatted(directory), "--concurrency", "4", "--until-empty");

    assertThat(run.succeeds().lines()).containsExactlyInAnyOrder("aa", "bb", "cc", "dd");
  }

  @Test
  void aSignalLetsRunningItemsFinishAndLeavesTheRest() throws IOException {
    reliable("q").pushAll(List.of("a", "b"));
    Path go = directory.resolve("go");
    try (Run run =
        shell("q", "echo started; until [ -e '" + go + "' ]; do sleep 0.05; done; cat")) {
      run.awaitOutput("started");

      run.signal();
      Files.createFile(go);

      assertThat(run.succeeds()).isEqualTo("started\na\n");
    }
    assertThat(payloads("q", State.READY)).containsExactly("b");
    assertThat(stats("q").inFlight()).isZero();
  }

  @Test
  void refusesAFileThatIsNotExecutable() throws IOException {
    Path script = Files.writeString(directory.resolve("script"), "#!/bin/sh\n");

    assertThat(sluice("work", "q", "--", script.toString()).failsWith(2)).contains("chmod +x");
    assertThat(sluice("work", "q", "--", "cat -n").failsWith(2)).contains("sh -c");
  }

  @Test
  void stopsAndKeepsTheItemWhenItsOutputCannotBeWritten() throws IOException {
    reliable("q").pushAll(List.of("a", "b"));
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            InputStream.nullInputStream(),
            closed,
            err,
            environment,
            channel -> false,
            new StopSignal());

    assertThat(Sluice.run(terminal, "work", "q", "--", "cat")).isEqualTo(1);

    assertThat(err.toString(UTF_8)).contains("Can't pass on the program's output");
    assertThat(items("q", State.READY)).extracting(Item::failures).containsExactly(0, 0);
  }
}
