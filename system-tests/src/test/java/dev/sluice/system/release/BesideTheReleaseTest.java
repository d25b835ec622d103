package dev.sluice.system.release;

import static dev.sluice.system.contract.Waits.eventually;
import static dev.sluice.system.release.Version.TODAY;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.sluice.system.release.Application.Dead;
import dev.sluice.system.release.Application.Held;
import dev.sluice.system.release.Application.Job;
import dev.sluice.system.release.Application.Totals;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two versions on one queue, as during a deploy or a rollback: one starts, the other finishes. */
@Tag("slow")
@ExtendWith(RedisExtension.class)
@ParameterizedClass(name = "{0}, then {1}")
@CsvSource({"RELEASED, TODAY", "TODAY, RELEASED", "RELEASED_STYLES, RELEASED_STYLES"})
class BesideTheReleaseTest {
  static final List<String> AT_LEAST_ONCE = List.of("durable", "reliable", "delayed", "block");
  static final List<String> AT_MOST_ONCE = List.of("fifo", "lifo");

  private static final long HOUR = 3_600_000;

  @Parameter(0)
  Version firstVersion;

  @Parameter(1)
  Version secondVersion;

  private final List<Application> opened = new ArrayList<>();
  private RedisServer server;
  private Application first;
  private Application second;

  @BeforeAll
  @Timeout(value = 15, unit = MINUTES)
  static void buildTheRelease() {
    Release.get();
  }

  @BeforeEach
  void use(RedisServer server) {
    this.server = server;
  }

  @AfterEach
  void closeAll() {
    opened.forEach(Application::close);
  }

  @ParameterizedTest
  @FieldSource({"AT_LEAST_ONCE", "AT_MOST_ONCE"})
  void whatOnePushesTheOtherRunsInOrder(String style) {
    open(style);
    List<String> payloads = new ArrayList<>(numbers(1000));
    payloads.addAll(List.of("", "naïve 🚰\n\0", "x".repeat(100_000)));

    first.push(payloads);
    assertThat(second.counts()).isEqualTo(Map.of("ready", 1003L));
    List<Job> jobs = second.drain();

    if (style.equals("lifo")) {
      Collections.reverse(payloads);
    }
    assertThat(jobs).map(Job::payload).isEqualTo(payloads);
    assertBothSee(Map.of(), new Totals(1003, 1003, 0, 0));
  }

  @ParameterizedTest
  @FieldSource({"AT_LEAST_ONCE", "AT_MOST_ONCE"})
  void bothPushAndWorkAtOnceAndEachItemRunsOnce(String style) {
    open(style);
    Collection<String> ran = new ConcurrentLinkedQueue<>();
    Set<Application> busy = ConcurrentHashMap.newKeySet();
    for (Application application : List.of(first, second)) {
      application.startWorker(
          4,
          job -> {
            // Neither may finish the queue before the other has joined in.
            busy.add(application);
            if (busy.size() < 2) {
              eventually().until(() -> busy.size() == 2);
            }
            ran.add(job.payload());
          });
    }
    eventually().until(() -> first.consumers() == 2 && second.consumers() == 2);
    // A block queue refuses more than 1,024 waiting items.
    List<String> payloads = numbers(1000);

    CompletableFuture<Void> other =
        CompletableFuture.runAsync(() -> pushInTens(first, payloads.subList(0, 500)));
    pushInTens(second, payloads.subList(500, 1000));
    other.join();
    eventually().until(() -> ran.size() >= 1000 && first.totals().acked() >= 1000);

    assertThat(ran.stream().sorted()).isEqualTo(payloads);
    assertBothSee(Map.of(), new Totals(1000, 1000, 0, 0));
  }

  @ParameterizedTest
  @FieldSource("AT_LEAST_ONCE")
  void whatFailsInOneIsRetriedByTheOther(String style) {
    open(style);
    first.push(numbers(3));
    IOException error = new IOException("The database is away");
    claim(first, 3, HOUR, 5).forEach(held -> assertThat(held.fail(error)).isTrue());

    assertThat(second.drain())
        .map(Job::payload, Job::attempt, Job::lastError)
        .containsExactlyInAnyOrderElementsOf(
            numbers(3).stream().map(payload -> tuple(payload, 2, error.toString())).toList());
    assertBothSee(Map.of(), new Totals(3, 3, 3, 0));
  }

  @ParameterizedTest
  @FieldSource("AT_LEAST_ONCE")
  void attemptsAddUpAcrossBoth(String style) {
    open(style);
    first.push(List.of("a"));

    first.claim(HOUR, 3).fail(new IOException("one"));
    second.claim(HOUR, 3).fail(new IOException("two"));
    first.claim(HOUR, 3).fail(new IOException("three"));

    assertThat(second.dead())
        .map(Dead::payload, Dead::failures, Dead::error)
        .containsExactly(tuple("a", 3, "java.io.IOException: three"));
    assertBothSee(Map.of("dead", 1L), new Totals(1, 0, 3, 0));
  }

  @ParameterizedTest
  @FieldSource("AT_LEAST_ONCE")
  void whatDiesInOneIsReadRequeuedAndRunByTheOther(String style) {
    open(style);
    first.push(numbers(3));
    IOException error = new IOException("The database is away");
    claim(first, 3, HOUR, 1).forEach(held -> held.fail(error));

    List<Dead> dead = second.dead();
    assertThat(dead).map(Dead::payload).containsExactlyInAnyOrderElementsOf(numbers(3));
    assertThat(dead).map(Dead::error).containsOnly(error.toString());
    // Today's code stores equal traces once, in a place that the release does not know.
    if (firstVersion != TODAY) {
      assertThat(dead).map(Dead::stackTrace).allMatch(trace -> trace.contains("whatDiesInOne"));
    }

    assertThat(second.requeueDead()).isEqualTo(3);
    assertThat(second.drain()).map(Job::payload).containsExactlyInAnyOrderElementsOf(numbers(3));
    assertBothSee(Map.of(), new Totals(3, 3, 3, 0));
  }

  @ParameterizedTest
  @FieldSource("AT_LEAST_ONCE")
  void aLeaseThatOneLosesIsRecoveredByTheOther(String style) {
    open(style);
    first.push(List.of("held", "lost"));
    Held held = first.claim(HOUR, 5);
    Held lost = first.claim(1, 5);
    eventually().until(() -> second.counts().containsKey("stuck"));

    Collection<Job> ran = new ConcurrentLinkedQueue<>();
    second.startWorker(2, ran::add);
    eventually().until(() -> second.totals().acked() == 1);

    assertThat(ran).map(Job::payload, Job::attempt).containsExactly(tuple("lost", 1));
    assertThat(lost.ack()).isFalse();
    assertThat(held.ack()).isTrue();
    assertBothSee(Map.of(), new Totals(2, 2, 0, 1));
  }

  @ParameterizedTest
  @FieldSource({"AT_LEAST_ONCE", "AT_MOST_ONCE"})
  void aPauseByOneHoldsTheOther(String style) {
    open(style);
    first.push(List.of("a"));

    first.pause();
    assertThat(second.poll()).isFalse();
    first.resume();
    assertThat(second.poll()).isTrue();
  }

  @ParameterizedTest
  @FieldSource({"AT_LEAST_ONCE", "AT_MOST_ONCE"})
  void whatOneExportsTheOtherImports(String style, @TempDir Path folder) {
    open(style);
    first.push(numbers(5));
    if (AT_LEAST_ONCE.contains(style)) {
      first.claim(HOUR, 1).fail(new IOException("The database is away"));
    }
    Map<String, Long> counts = first.counts();
    List<Dead> dead = first.dead();

    first.exportTo(folder.resolve("export"));
    assertThat(second.purge()).isEqualTo(5);
    assertThat(second.importFrom(folder.resolve("export"))).isEqualTo(5);

    assertThat(second.counts()).isEqualTo(counts);
    assertThat(second.dead()).isEqualTo(dead);
    assertThat(second.requeueDead()).isEqualTo(dead.size());
    assertThat(first.drain()).map(Job::payload).containsExactlyInAnyOrderElementsOf(numbers(5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"reliable", "delayed"})
  void aDelayHoldsInTheOther(String style) {
    open(style);
    first.pushDelayed("later", HOUR);
    first.pushDelayed("soon", 200);

    Collection<Job> ran = new ConcurrentLinkedQueue<>();
    second.startWorker(1, ran::add);
    eventually().until(() -> second.totals().acked() == 1);

    assertThat(ran).map(Job::payload).containsExactly("soon");
    assertBothSee(Map.of("delayed", 1L), new Totals(2, 1, 0, 0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"reliable", "block"})
  void prioritiesHoldAcrossBoth(String style) {
    open(style);
    first.pushWithPriority("low", 0);
    first.pushWithPriority("high", 3);
    second.pushWithPriority("high too", 3);

    assertThat(second.drain()).map(Job::payload).containsExactly("high", "high too", "low");
  }

  @Test
  void idsAndHeadersHoldAcrossBoth() {
    open("reliable");
    Map<String, String> headers = Map.of("tenant", "Zoë", "empty", "");

    assertThat(first.pushWithId("a", "order-1", headers)).isFalse();
    assertThat(second.pushWithId("b", "order-1", Map.of())).isTrue();

    assertThat(second.drain()).containsExactly(new Job("order-1", "a", 1, "", headers));
  }

  @Test
  void aGroupThatOneWorksOnIsClosedToTheOther() {
    open("reliable");
    first.pushToGroup("a", "account");
    second.pushToGroup("b", "account");
    first.pushToGroup("c", "account");

    Held held = first.claim(HOUR, 5);
    assertThat(second.poll()).isFalse();
    held.ack();

    assertThat(second.drain()).map(Job::payload).containsExactly("b", "c");
  }

  @Test
  void aScheduleOfOneFiresInTheOther() {
    open("reliable");
    first.schedule("report", 1000, "tick");

    Collection<Job> ran = new ConcurrentLinkedQueue<>();
    second.startWorker(1, ran::add);
    eventually().until(() -> ran.size() >= 2);

    assertThat(ran).map(Job::payload).containsOnly("tick");
    assertThat(ran).map(Job::id).doesNotHaveDuplicates();
  }

  private void open(String style) {
    first = firstVersion.open(server.url(), style);
    opened.add(first);
    second = secondVersion.open(server.url(), style);
    opened.add(second);
  }

  private void assertBothSee(Map<String, Long> counts, Totals totals) {
    for (Application application : List.of(first, second)) {
      assertThat(application.counts()).isEqualTo(counts);
      assertThat(application.totals()).isEqualTo(totals);
    }
  }

  private static List<Held> claim(Application by, int count, long leaseMillis, int maxAttempts) {
    return IntStream.range(0, count).mapToObj(i -> by.claim(leaseMillis, maxAttempts)).toList();
  }

  private static void pushInTens(Application by, List<String> payloads) {
    for (int from = 0; from < payloads.size(); from += 10) {
      by.push(payloads.subList(from, from + 10));
    }
  }

  /** They have one width, so that their order as text is their order as numbers. */
  private static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(i -> Integer.toString(10_000 + i)).toList();
  }
}
