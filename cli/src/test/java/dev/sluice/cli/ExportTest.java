package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.Feature;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.State;
import dev.sluice.core.Archive;
import dev.sluice.core.AuditTrail;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExportTest extends CommandTestBase {
  @Test
  void keepsPayloadsOptionsAndFailures() {
    Queue<byte[]> queue =
        queues.open("from", "reliable", Codec.bytes(), options -> options.withMaxAttempts(1));
    PushOptions options = PushOptions.defaults().withPriority(7).withHeader("trace", "ü\n");
    byte[] large = new byte[300_000];
    new Random(1).nextBytes(large);
    queue.push(new byte[] {0, -1, 13, 10}, options.withId("dead"));
    queue.poll().orElseThrow().fail(new IOException("boom"));
    queue.push(new byte[0], options.withId("held"));
    assertThat(queue.poll()).isPresent();
    queue.push("\"größe\"\r\n".getBytes(UTF_8), options.withId("ready").withGroup("g"));
    queue.push(large, options.withId("delayed").withDelay(Duration.ofHours(1)));
    String file = directory.resolve("from.jsonl").toString();

    assertThat(sluice("export", "from", file).succeeds()).contains("Exported 4 items");
    assertThat(sluice("import", "to", file).succeeds()).contains("Imported 4 items");

    for (String id : List.of("dead", "ready", "delayed")) {
      assertThat(queues.admin("to").item(id).orElseThrow())
          .usingRecursiveComparison()
          .withEqualsForType(Arrays::equals, byte[].class)
          .ignoringFields("token")
          .isEqualTo(queue.admin().item(id).orElseThrow());
    }
    assertThat(items("to", State.READY)).extracting(Item::id).containsExactly("held", "ready");
    assertThat(sluice("import", "to", file).succeeds())
        .contains("Imported 0 items", "already had 4");
    assertThat(AuditTrail.of(redis).recent(9))
        .extracting(AuditTrail.Entry::detail)
        .containsExactly("0 items", "4 items");
  }

  @Test
  void keepsTheStyleAndOrderOfEveryStyle() {
    for (String style : queues.styles()) {
      boolean blocks = queues.featuresOf(style).contains(Feature.BLOCKS);
      queues
          .open(style, style, Codec.string())
          .pushAll(
              IntStream.range(0, 1020).mapToObj(i -> "item " + i).toList(),
              blocks ? PushOptions.defaults().withBlocks(1, 9) : PushOptions.defaults());

      piping(sluice("export", style).outBytes(), "import", style + " copy", "-").succeeds();

      assertThat(queues.styleOf(style + " copy")).contains(style);
      assertThat(payloads(style + " copy", State.READY))
          .as(style)
          .hasSize(1020)
          .isEqualTo(payloads(style, State.READY));
    }
  }

  @Test
  void equalItemsOfAListStayApartInAQueueWithIds() {
    queues.open("list", "fifo", Codec.string()).pushAll(List.of("same", "same"));

    piping(sluice("export", "list").outBytes(), "import", "jobs", "-", "--style", "reliable")
        .succeeds();

    assertThat(payloads("jobs", State.READY)).containsExactly("same", "same");
  }

  @Test
  void exportsOnlyTheNamedStatesAndReadsAFileSavedOnWindows() {
    bury("from", "tót", "why");
    reliable("from").push("ready");
    String saved =
        "\uFEFF"
            + sluice("export", "from", "--state", "Dead,stuck")
                .succeeds()
                .replace("\n", "\r\n\r\n");

    piping(saved.getBytes(UTF_16LE), "import", "to", "-").succeeds();

    assertThat(payloads("to", State.DEAD)).containsExactly("tót");
    assertThat(stats("to").total()).isZero();
  }

  @Test
  void aBadLineImportsNothing() {
    reliable("from").pushAll(Collections.nCopies(1500, "x"));
    reliable("from").push("café", PushOptions.defaults().withGroup("g"));
    String export = sluice("export", "from").succeeds();

    assertThat(piping(export.getBytes(ISO_8859_1), "import", "to", "-").failsWith(1))
        .contains("Line 1502", "--encoding");
    assertThat(piping(export.getBytes(UTF_8), "import", "to", "-", "--style", "fifo").failsWith(1))
        .contains("Line 1502", "no ordered groups");
    assertThat(
            piping(
                    export.substring(0, export.lastIndexOf('{')).getBytes(UTF_8),
                    "import",
                    "to",
                    "-")
                .failsWith(1))
        .contains("cut short");
    assertThat(queues.names()).containsExactly("from");
  }

  @Test
  void theLibraryRedactsAndImportsOnlyASoundFile() throws IOException {
    reliable("from").pushAll(Collections.nCopies(1001, "secret"));
    QueueAdmin target = reliable("to").admin();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Path file = directory.resolve("export");

    long count =
        Archive.export(
            queues.admin("from"),
            Set.of(State.READY),
            item -> item.withPayload(new byte[] {'*'}, 1),
            out);

    assertThat(count).isEqualTo(1001);
    Files.write(file, Arrays.copyOf(out.toByteArray(), out.size() - 3));
    assertThatThrownBy(() -> Archive.at(file).importInto(target))
        .hasMessageStartingWith("Line 1003");
    assertThat(target.stats().total()).isZero();
    assertThat(Archive.at(Files.write(file, out.toByteArray())).importInto(target)).isEqualTo(1001);
    assertThat(payloads("to", State.READY)).containsOnly("*");
  }
}
