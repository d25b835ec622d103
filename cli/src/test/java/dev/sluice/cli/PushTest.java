package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.State;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PushTest extends CommandTestBase {
  @Test
  void pushesOneItemWithItsOptions() {
    Run run =
        sluice(
            "push",
            "q",
            "@größe",
            "--id",
            "a",
            "--delay",
            "1H",
            "--priority",
            "-5",
            "--header",
            "k=v=w",
            "--expiry",
            "2d");

    assertThat(run.succeeds()).isEqualTo("a\n");
    Item item = queues.admin("q").item("a").orElseThrow();
    assertThat(item.payload()).asString(UTF_8).isEqualTo("@größe");
    assertThat(item.state()).isEqualTo(State.DELAYED);
    assertThat(item.options().priority()).isEqualTo(-5);
    assertThat(item.options().headers()).isEqualTo(Map.of("k", "v=w"));
    assertThat(item.options().expiry().orElseThrow())
        .isBetween(Duration.ofDays(2).minusMinutes(1), Duration.ofDays(2));
  }

  @Test
  void reportsADuplicateAndKeepsTheFirst() {
    sluice("push", "q", "", "--id", "a").succeeds();
    Run again = sluice("push", "q", "second", "--id", "a");

    again.succeeds();
    assertThat(again.err()).contains("nothing was added");
    assertThat(payloads("q", State.READY)).containsExactly("");
  }

  @Test
  void aKnownQueueNeedsNoStyle() {
    sluice("push", "q", "a", "--style", "LIFO").succeeds();
    sluice("push", "q", "--", "-b").succeeds();

    assertThat(payloads("q", State.READY)).containsExactly("-b", "a");
  }

  @Test
  void pushesLinesInOrderAndShowsProgressOnlyOnATerminal() {
    List<String> lines = IntStream.range(0, 2500).mapToObj(i -> "zeile é " + i).toList();
    Run piped = piping(String.join("\r\n", lines).getBytes(UTF_16), "push", "q", "--lines", "-");
    Run typed = typing(String.join("\n", lines), "push", "other", "--lines", "-");

    assertThat(piped.succeeds()).isEqualTo("Pushed 2500 items to \"q\"\n");
    assertThat(piped.err()).isEmpty();
    assertThat(payloads("q", State.READY)).isEqualTo(lines);
    typed.succeeds();
    assertThat(typed.err()).contains("Pushed 2000 of 2500");
  }

  @Test
  void aBadLineAnywherePushesNothingAndNamesTheFlagThatHelps() throws IOException {
    String file =
        Files.writeString(directory.resolve("lines"), "ok\n".repeat(3000) + "café", ISO_8859_1)
            .toString();

    assertThat(sluice("push", "q", "--lines", file).failsWith(1))
        .contains("Line 3001", "--encoding", "Nothing was pushed");
    assertThat(
            sluice("push", "q", "--lines", file, "--encoding", "latin-1", "--max-payload", "4")
                .failsWith(1))
        .contains("Line 3001", "--max-payload");
    assertThat(queues.names()).isEmpty();

    sluice("push", "q", "--lines", file, "--encoding", "windows-1252").succeeds();
    assertThat(payloads("q", State.READY)).hasSize(3001).endsWith("café");
  }

  @Test
  void refusesMissingFilesLargePayloadsAndFeaturesThatTheStyleLacks() {
    assertThat(sluice("push", "q", "--lines", directory.resolve("gone").toString()).failsWith(1))
        .contains("no file");
    assertThat(sluice("push", "q", "--lines", directory.toString()).failsWith(1))
        .contains("is a directory");
    assertThat(piping(new byte[(16 << 20) + 1], "push", "q", "--file", "-").failsWith(1))
        .contains("16777216");
    assertThat(sluice("push", "q", "x", "--style", "fifo", "--group", "g").failsWith(1))
        .contains("no ordered groups", "--style reliable");
    assertThat(queues.names()).isEmpty();
  }

  @Test
  void saysHowFarItGotWhenTheQueueIsFull() {
    reliable("q").admin().setLimits(Limits.none().withMaxDepth(1000));

    assertThat(piping("x\n".repeat(1500).getBytes(UTF_8), "push", "q", "--lines", "-").failsWith(1))
        .contains("first 1000 of 1500");
    assertThat(stats("q").ready()).isEqualTo(1000);
  }

  @Test
  void aFileComesBackByteForByte() {
    byte[] bytes = new byte[10_000];
    new Random(1).nextBytes(bytes);

    String id = piping(bytes, "push", "q", "--file", "-").succeeds().strip();

    assertThat(sluice("peek", "q", "--id", id, "--payload").outBytes()).isEqualTo(bytes);
  }

  @Test
  void blockItemsWaitForTheirBlock() {
    sluice("block", "q", "3").succeeds();
    sluice("push", "q", "low", "--blocks", "10-12").succeeds();
    sluice("push", "q", "high", "--blocks", "10", "--priority", "1").succeeds();
    assertThat(stats("q").delayed()).isEqualTo(2);

    sluice("block", "q", "9").succeeds();

    assertThat(sluice("block", "q", "8").failsWith(1)).contains("9");
    assertThat(
            sluice("work", "q", "--until-empty", "--", "sh", "-c", "cat; echo \" $SLUICE_BLOCK\"")
                .succeeds())
        .isEqualTo("high 10\nlow 10\n");
  }
}
