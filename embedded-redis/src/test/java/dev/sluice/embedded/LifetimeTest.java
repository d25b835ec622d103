package dev.sluice.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of the server when the JVM that started it ends. */
@Tag("slow")
class LifetimeTest {
  @TempDir Path directory;
  private Process owner;
  private int port;

  @AfterEach
  void endOwner() {
    owner.destroyForcibly();
  }

  @Test
  void isGoneWhenItsJvmHasExited() throws Exception {
    startOwner("default");
    owner.getOutputStream().close();
    assertThat(owner.waitFor()).isZero();
    assertThat(directory.resolve("redis.log")).content().contains("ready to exit");
    assertThat(Ports.inUse(port)).isFalse();
  }

  @Test
  void stopsCleanlyWhenItsJvmIsKilled() throws Exception {
    startOwner("default");
    assertThatThrownBy(EmbeddedRedis.in(directory)::start).hasMessageContaining("another one");
    owner.destroyForcibly();
    await().atMost(Duration.ofMinutes(1)).until(() -> !Ports.inUse(port));
    assertThat(directory.resolve("redis.log")).content().contains("User requested shutdown");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void servesItsOwnersShutdownAfterCtrlC() throws Exception {
    // SIGTERM stands in for SIGINT, which a shell makes its background jobs ignore.
    startOwner("own-hook", "setsid");
    assertThat(new ProcessBuilder("sh", "-c", "kill -s TERM -- -" + owner.pid()).start().waitFor())
        .isZero();
    assertThat(owner.inputReader(UTF_8).readLine()).isEqualTo("+PONG");
    owner.waitFor();
    assertThat(directory.resolve("redis.log")).content().containsOnlyOnce("Received SIGTERM");
    assertThat(Ports.inUse(port)).isFalse();
  }

  private void startOwner(String mode, String... prefix) throws IOException {
    List<String> command = new ArrayList<>(List.of(prefix));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-Djava.io.tmpdir=" + directory, "-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Owner.class.getName(), directory.toString(), mode));
    owner = new ProcessBuilder(command).start();
    port = Integer.parseInt(owner.inputReader(UTF_8).readLine());
  }

  /** Starts a server, prints its port, and returns when its standard input ends. */
  static final class Owner {
    private Owner() {}

    public static void main(String[] args) throws IOException {
      EmbeddedRedis.Builder builder = EmbeddedRedis.in(Path.of(args[0]));
      boolean ownHook = args[1].equals("own-hook");
      EmbeddedRedis redis = (ownHook ? builder.withoutShutdownHook() : builder).start();
      if (ownHook) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> useThenClose(redis)));
      }
      System.out.println(redis.port());
      System.in.readAllBytes();
    }

    private static void useThenClose(EmbeddedRedis redis) {
      try (redis) {
        System.out.println(Inline.send(redis.port(), "PING"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
