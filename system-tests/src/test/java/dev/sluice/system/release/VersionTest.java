package dev.sluice.system.release;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.system.release.Application.Job;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;

/** Each version runs the code that it claims to, or else comparing them would show nothing. */
@Tag("slow")
@Timeout(value = 15, unit = MINUTES)
@ExtendWith(RedisExtension.class)
class VersionTest {
  private static final String WORKER = "dev.sluice.core.Worker";
  private static final String RELIABLE = "dev.sluice.reliable.ReliableQueue";

  private final Release release = Release.get();
  private final Path releasedJars = release.jar().getParent();

  @Test
  void theReleaseRunsNothingOfToday(RedisServer server) {
    try (Application released = Version.RELEASED.open(server.url(), "reliable")) {
      assertThat(released.originOf(WORKER)).isEqualTo(release.jar());
      assertThat(released.originOf(RELIABLE)).isEqualTo(release.jar());
    }
  }

  @Test
  void todaysCodeRunsAProgramThatWasCompiledForTheRelease(RedisServer server) {
    try (Application today = Version.TODAY.open(server.url(), "reliable")) {
      assertThat(today.originOf(today.getClass().getName())).isEqualTo(release.application());
      assertThat(today.originOf(WORKER).getParent()).isNotEqualTo(releasedJars);
      assertThat(today.originOf(RELIABLE).getParent()).isNotEqualTo(releasedJars);
    }
  }

  @Test
  void todaysWorkerRunsTheExampleStyleAsItWasReleased(RedisServer server) {
    try (Application mixed = Version.RELEASED_STYLES.open(server.url(), "shortest")) {
      assertThat(mixed.originOf(WORKER).getParent()).isNotEqualTo(releasedJars);
      assertThat(mixed.originOf(RELIABLE)).hasParentRaw(releasedJars);
      assertThat(mixed.originOf("dev.sluice.system.contract.shortest.ShortestStore"))
          .isIn(release.styles());

      mixed.push(List.of("medium", "the longest", "tiny"));

      assertThat(mixed.drain()).map(Job::payload).containsExactly("tiny", "medium", "the longest");
    }
  }
}
