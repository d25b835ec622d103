package dev.sluice.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedRedisTest {
  @TempDir Path directory;

  @Test
  void waitsThroughASlowLoadOfWhatACleanStopSaved() throws IOException {
    EmbeddedRedis.Builder builder =
        EmbeddedRedis.in(directory.resolve("new data"))
            .settings("--appendonly", "yes", "--key-load-delay", "100000");
    try (EmbeddedRedis redis = builder.start()) {
      for (int i = 0; i < 5; i++) {
        Inline.send(redis.port(), "INCR n");
      }
    }
    try (EmbeddedRedis redis = builder.start()) {
      assertThat(Inline.send(redis.port(), "INCR n")).isEqualTo(":6");
    }
  }

  @Test
  void stopsCleanlyOnAnInterruptedThread() {
    EmbeddedRedis redis = EmbeddedRedis.in(directory).start();
    Thread.currentThread().interrupt();
    redis.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(redis.isRunning()).isFalse();
    assertThat(directory.resolve("redis.log")).content().contains("ready to exit");
  }

  @Test
  void namesAPortInUse() {
    try (EmbeddedRedis first = EmbeddedRedis.in(directory).start()) {
      assertThatThrownBy(EmbeddedRedis.in(directory).port(first.port())::start)
          .isInstanceOf(PortInUseException.class)
          .hasMessageContainingAll("can't listen on 127.0.0.1 port " + first.port(), "in use");
    }
  }

  @Test
  void doesNotMistakeARedisThatWonThePortForItsOwn() throws IOException {
    try (EmbeddedRedis winner = EmbeddedRedis.in(directory.resolve("winner")).start();
        DataDirectory data = DataDirectory.claim(directory)) {
      Process loser = Launcher.spawn(winner.port(), data, List.of());
      assertThatThrownBy(() -> Launcher.awaitReady(loser, data))
          .isInstanceOf(PortInUseException.class);
    }
  }

  @Test
  void refusesADirectoryThatAnotherServerUses() {
    try (EmbeddedRedis first = EmbeddedRedis.in(directory).start()) {
      assertThatThrownBy(EmbeddedRedis.in(directory)::start)
          .hasMessageContaining("another one keeps its data in");
      assertThat(first.isRunning()).isTrue();
    }
  }

  @Test
  void namesADirectoryThatItCannotWriteTo() throws IOException {
    Path file = Files.createFile(directory.resolve("file"));
    assertThatThrownBy(EmbeddedRedis.in(file)::start)
        .hasMessageEndingWith("cannot write to " + file + " (it is not a directory).");
  }

  @Test
  void namesABadSettingInOneLineAndFreesTheDirectory() {
    assertThatThrownBy(EmbeddedRedis.in(directory).settings("--maxmemory", "lots")::start)
        .isInstanceOf(EmbeddedRedisException.class)
        .hasMessageContainingAll("maxmemory", "must be a memory value")
        .hasMessageNotContaining("\n");
    EmbeddedRedis.in(directory).start().close();
  }

  @Test
  void refusesSettingsThatItOwns() {
    assertThatThrownBy(() -> EmbeddedRedis.in(directory).settings("--daemonize", "yes"))
        .hasMessageContaining("sets --daemonize itself");
    assertThatThrownBy(() -> EmbeddedRedis.in(directory).port(65_536))
        .hasMessageContaining("not 65536");
  }

  @Test
  void fallsBackToThePathThenSaysHowToNameARedis() throws IOException {
    assertThatThrownBy(() -> RedisBinary.locate("FreeBSD", "amd64", directory.toString()))
        .hasMessageContainingAll("FreeBSD", "--redis URL");
    Path installed =
        Files.createSymbolicLink(directory.resolve("redis-server"), RedisBinary.locate());
    assertThat(RedisBinary.locate("FreeBSD", "amd64", directory.toString())).isEqualTo(installed);
  }
}
