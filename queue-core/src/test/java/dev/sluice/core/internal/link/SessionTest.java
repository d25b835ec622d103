package dev.sluice.core.internal.link;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class SessionTest {
  @Test
  void aBackgroundTaskThatFailsEveryOtherTimeIsLoggedOnce(RedisServer server) {
    AtomicInteger runs = new AtomicInteger();
    Runnable task =
        () -> {
          if (runs.incrementAndGet() % 2 == 0) {
            throw new IllegalStateException("no");
          }
        };
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream original = System.err;

    System.setErr(new PrintStream(log, true, UTF_8));
    try (Redis redis = Redis.connect(server.url())) {
      Namespace.of(redis).session().background().every(Duration.ofMillis(1), "this", task);
      await().until(() -> runs.get() > 10);
    } finally {
      System.setErr(original);
    }

    assertThat(log.toString(UTF_8)).containsOnlyOnce("Failed at this");
  }
}
