package dev.sluice.system.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.embedded.EmbeddedRedis;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shaded jar, copied alone to an empty folder, in a C locale and a small heap. */
@Tag("slow")
class JarTest {
  private static final Path JAR = Path.of("../cli/target/sluice.jar");

  private final int redisPort = EmbeddedRedis.freePort();
  private final List<Process> processes = new ArrayList<>();
  @TempDir Path folder;
  @TempDir Path outputs;

  @BeforeEach
  void copyJar() throws IOException {
    assumeTrue(Files.exists(JAR), "The package phase builds the jar: run mvn verify");
    Files.copy(JAR, folder.resolve("sluice.jar"));
  }

  @AfterEach
  void stopAll() {
    processes.forEach(Process::destroy);
    processes.forEach(process -> process.onExit().join());
  }

  @Test
  void serveKeepsItsDataOverAStopAndAStart() throws Exception {
    Process first = serve();
    assertThat(finish(start("push", "jobs", "one", "--id", "a"), 0)).isEqualTo("a\n");
    finish(start("push", "list", "two", "--style", "lifo"), 0);

    first.destroy();
    assertThat(finish(first, 0)).as("no log noise").hasLineCount(3);
    assertThat(finish(start("stats"), 1)).hasLineCount(1).contains("sluice serve");
    serve();

    assertThat(folder.resolve("sluice-data")).isDirectory();
    assertThat(finish(start("peek", "jobs", "--payload"), 0)).isEqualTo("one");
    assertThat(finish(start("peek", "list", "--payload"), 0)).isEqualTo("two");
  }

  @Test
  void takesTheLargestPayloadAndRefusesLargerOnesInASmallHeap() throws Exception {
    try (EmbeddedRedis redis = EmbeddedRedis.in(outputs.resolve("redis")).port(redisPort).start()) {
      Files.writeString(folder.resolve("largest"), "x".repeat(16 << 20));
      Files.writeString(folder.resolve("larger"), "x".repeat(40 << 20));

      finish(start("push", "q", "--lines", "largest"), 0);
      finish(start("export", "q", "export.jsonl"), 0);
      assertThat(finish(start("import", "copy", "export.jsonl"), 0)).contains("Imported 1 item");
      assertThat(finish(start("push", "q", "--lines", "larger"), 1))
          .contains("Line 1", "--max-payload");
      assertThat(finish(start("import", "q", "larger"), 1)).contains("Line 1", "--max-payload");
    }
  }

  private Process serve() throws IOException {
    Process serve = start("serve", "--port", "0");
    await()
        .atMost(Duration.ofSeconds(90))
        .until(() -> output(serve).contains("Ctrl-C") || !serve.isAlive());
    assertThat(output(serve)).startsWith("Dashboard: http://127.0.0.1:");
    return serve;
  }

  private Process start(String... args) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder builder =
        new ProcessBuilder(java, "-XX:TieredStopAtLevel=1", "-Xmx128m", "-jar", "sluice.jar");
    builder.command().addAll(List.of(args));
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("SLUICE_") || name.endsWith("_OPTIONS"));
    builder
        .environment()
        .putAll(Map.of("SLUICE_EMBEDDED_PORT", String.valueOf(redisPort), "LC_ALL", "C"));
    File output = outputs.resolve(String.valueOf(processes.size())).toFile();
    Process process =
        builder.directory(folder.toFile()).redirectErrorStream(true).redirectOutput(output).start();
    processes.add(process);
    return process;
  }

  private String finish(Process process, int exitCode) throws Exception {
    assertThat(process.waitFor()).as(output(process)).isEqualTo(exitCode);
    return output(process);
  }

  private String output(Process process) throws IOException {
    return Files.readString(outputs.resolve(String.valueOf(processes.indexOf(process))));
  }
}
