package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cli.terminal.StopSignal;
import dev.sluice.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One run of the command, in this JVM and in the background. */
final class Run implements AutoCloseable {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final StopSignal stop = new StopSignal();
  private final CompletableFuture<Integer> exitCode;

  Run(Map<String, String> environment, InputStream input, boolean tty, String... args) {
    Terminal terminal = new Terminal(input, out, err, environment, channel -> tty, stop);
    exitCode =
        CompletableFuture.supplyAsync(
            () -> Sluice.run(terminal, args), task -> new Thread(task).start());
  }

  /** Waits for exit code 0, and returns the output. */
  String succeeds() {
    assertThat(exitCode.join()).as(err()).isZero();
    return out();
  }

  /** Waits for an exit code, and returns the error, which must be one line. */
  String failsWith(int expected) {
    assertThat(exitCode.join()).as(err()).isEqualTo(expected);
    assertThat(err()).startsWith("sluice: ").hasLineCount(1).doesNotContain("Exception");
    return err();
  }

  int exitCode() {
    return exitCode.join();
  }

  JsonNode json() {
    return parse(succeeds());
  }

  static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (JsonProcessingException e) {
      throw new AssertionError(e);
    }
  }

  void awaitOutput(String text) {
    await().atMost(CommandTestBase.PATIENCE).until(() -> out().contains(text) || exitCode.isDone());
    assertThat(out()).as(err()).contains(text);
  }

  String out() {
    return out.toString(UTF_8);
  }

  byte[] outBytes() {
    succeeds();
    return out.toByteArray();
  }

  String err() {
    return err.toString(UTF_8);
  }

  void awaitError(String text) {
    await().atMost(CommandTestBase.PATIENCE).until(() -> err().contains(text));
  }

  void ctrlC() {
    stop.ctrlC();
  }

  boolean hasEnded() {
    return exitCode.isDone();
  }

  void signal() {
    stop.request();
  }

  @Override
  public void close() {
    signal();
    exitCode.join();
  }
}
