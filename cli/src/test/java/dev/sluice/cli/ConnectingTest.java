package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The flags for a Redis that comes late, or whose password changes. */
@Tag("slow")
class ConnectingTest extends CommandTestBase {
  @Test
  void workWaitsForRedisOnlyIfAsked() {
    server.stop();
    assertThat(shell("q", "cat").failsWith(1)).contains("Can't reach Redis");

    try (Run work = shell("q", "cat", "--wait-for-redis")) {
      work.awaitError("Waiting for Redis");
      server.restart();
      reliable("q").push("at last");

      work.awaitOutput("at last");
    }
  }

  @Test
  void aSignalEndsTheWaitForRedis() {
    server.stop();
    Run work = shell("q", "cat", "--wait-for-redis");
    work.awaitError("Waiting for Redis");

    work.signal();

    assertThat(work.succeeds()).isEmpty();
  }

  @Test
  void thePasswordFileIsReadAgainForEachConnection() throws IOException {
    server.command("ACL", "SETUSER", "app", "on", ">first", "~*", "&*", "+@all");
    Path file = Files.writeString(directory.resolve("token"), "first\n");
    String url = "redis://app:@" + server.address();

    try (Run work = shell("q", "cat", "--redis", url, "--redis-password-file", file.toString())) {
      reliable("q").push("before");
      work.awaitOutput("before");
      Files.writeString(file, "second\r\n");
      server.command("ACL", "SETUSER", "app", "resetpass", ">second");
      server.command("CLIENT", "KILL", "USER", "app");
      reliable("q").push("after");

      work.awaitOutput("after");
    }
  }

  @Test
  void aMissingPasswordFileIsNamed() {
    environment.put("SLUICE_REDIS_PASSWORD_FILE", directory.resolve("absent").toString());

    assertThat(sluice("stats").failsWith(1))
        .contains("absent is missing")
        .doesNotContain("Check that it runs");
  }
}
