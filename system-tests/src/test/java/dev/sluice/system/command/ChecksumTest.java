package dev.sluice.system.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.cli.Sluice;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.system.ChildJvm;
import dev.sluice.system.browser.Chromium;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Workers in processes of their own checksum files, and one is killed midway. */
@ExtendWith(RedisExtension.class)
@Tag("slow")
class ChecksumTest {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final int FILES = 60;
  private static final String CHECKSUM =
      "p=$(cat); $(command -v sha256sum || echo shasum -a 256) \"$p\"";
  // From its eleventh file on, this hangs for as long as its worker lives: the kill finds it busy.
  private static final String CHECKSUM_THEN_HANG =
      "echo >> \"$0\"; if [ $(wc -l < \"$0\") -gt 10 ]; then echo hanging; while kill -0 $PPID; do sleep 0.1; done; exit 1; fi; "
          + CHECKSUM;

  private final Set<String> expected = new HashSet<>();
  @TempDir Path directory;
  private String url;
  private Redis redis;
  private QueueAdmin queue;

  @BeforeEach
  void pushPaths(RedisServer server) throws Exception {
    List<String> paths = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      byte[] content = new byte[1000];
      new Random(i).nextBytes(content);
      Path file = Files.write(directory.resolve("file " + i), content);
      paths.add(file.toString());
      expected.add(
          HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content))
              + "  "
              + file);
    }
    url = server.url();
    redis = Redis.connect(url);
    try (ChildJvm push =
        sluice(
            "push",
            "files",
            "--lines",
            Files.write(directory.resolve("paths"), paths).toString())) {
      assertThat(push.awaitExit()).isZero();
    }
    queue = Queues.of(redis).admin("files");
  }

  @AfterEach
  void disconnect() {
    redis.close();
  }

  @Test
  void everyChecksumArrivesAlthoughAWorkerIsKilled() {
    try (ChildJvm victim = startVictim();
        ChildJvm survivor = startFinisher()) {
      survivor.awaitLine("");
      victim.kill();

      assertThat(survivor.awaitExit()).isZero();
      assertAllArrived(victim, survivor);
      assertThat(queue.stats().totals().lostLeases()).isPositive();
    }
  }

  @Test
  @ExtendWith(Chromium.class)
  void aClickRequeuesAKilledWorkersJobsAndANewWorkerFinishesThem(Page page) {
    try (ChildJvm serve = sluice("serve", "--port", "0");
        ChildJvm victim = startVictim()) {
      victim.kill();
      await()
          .atMost(PATIENCE)
          .until(queue::stats, stats -> stats.stuck() > 0 && stats.stuck() == stats.inFlight());
      long unfinished = queue.stats().total();
      String dashboard = serve.awaitLine("Dashboard: ").replaceAll("^Dashboard: |/$", "");

      page.navigate(dashboard + "/queues/files");
      assertThat(page.locator("body").innerText()).containsIgnoringCase("stuck");
      assertThat(queue.stats().stuck()).as("watching mends nothing").isPositive();
      page.getByRole(
              AriaRole.BUTTON, new Page.GetByRoleOptions().setName(Pattern.compile("^Requeue")))
          .first()
          .click();
      page.locator("#confirm-yes").click();
      page.waitForCondition(() -> queue.stats().ready() == unfinished);

      try (ChildJvm finisher = startFinisher()) {
        assertThat(finisher.awaitExit()).isZero();
        assertAllArrived(victim, finisher);
      }
    }
  }

  @Test
  void sigtermEndsAWorkerWithExitCode0AndNothingInFlight() {
    try (ChildJvm worker =
        sluice("work", "files", "--", "sh", "-c", "echo started; sleep 0.5; echo finished")) {
      worker.awaitLine("started");

      worker.terminate();

      assertThat(worker.awaitExit()).isZero();
      assertThat(worker.lines()).endsWith("finished");
      assertThat(queue.stats().inFlight()).isZero();
      assertThat(queue.stats().ready()).isEqualTo(FILES - worker.lines().size() / 2);
    }
  }

  private ChildJvm startVictim() {
    String counter = directory.resolve("counter").toString();
    ChildJvm victim =
        sluice(
            "work",
            "files",
            "--concurrency",
            "2",
            "--lease",
            "3s",
            "--",
            "sh",
            "-c",
            CHECKSUM_THEN_HANG,
            counter);
    victim.awaitLine("hanging");
    await()
        .atMost(PATIENCE)
        .until(() -> victim.lines().stream().filter("hanging"::equals).count() == 2);
    return victim;
  }

  private ChildJvm startFinisher() {
    return sluice(
        "work", "files", "--concurrency", "2", "--until-empty", "--", "sh", "-c", CHECKSUM);
  }

  private void assertAllArrived(ChildJvm... workers) {
    assertThat(
            Stream.of(workers)
                .flatMap(worker -> worker.lines().stream())
                .filter(line -> !line.equals("hanging"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(queue.stats().total() + queue.stats().dead()).isZero();
  }

  private ChildJvm sluice(String... args) {
    return ChildJvm.start(
        Sluice.class,
        Stream.concat(Stream.of("--redis", url), Stream.of(args)).toArray(String[]::new));
  }
}
