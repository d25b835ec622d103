package dev.sluice.system.contract.processes;

import static dev.sluice.system.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Rate;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Redis;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.system.ChildJvm;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Schedules, groups and global limits hold across real processes, judged on Redis's clock. */
@ExtendWith(RedisExtension.class)
@Tag("slow")
class ManyProcessesTest {
  private static final Duration SHORT_LEASE = Duration.ofSeconds(5);
  private static final Duration LONG_LEASE = Duration.ofHours(1);

  private final List<ChildJvm> workers = new ArrayList<>();
  private RedisServer server;
  private Redis redis;
  private Journal journal;
  private ReliableQueue<String> queue;
  private QueueAdmin admin;

  @BeforeEach
  void connect(RedisServer server) {
    this.server = server;
    redis = Redis.connect(server.url());
    journal = new Journal(server.url());
    queue = ReliableQueue.open(redis, JournalingWorker.QUEUE, Codec.string());
    admin = queue.admin();
  }

  @AfterEach
  void disconnect() {
    workers.forEach(ChildJvm::close);
    journal.close();
    redis.close();
  }

  @Test
  void threeWorkersOfWhichOneIsKilledGiveOneJobForEachTick() {
    Duration interval = Duration.ofMillis(50);
    startWorkers(LONG_LEASE, LONG_LEASE, LONG_LEASE);
    queue.schedule(Schedule.every("tick", interval), "tick/0/0");

    eventually().until(() -> journal.runs().size() >= 15);
    workers.get(0).kill();
    int atTheKill = journal.runs().size();
    eventually().until(() -> journal.runs().size() >= atTheKill + 15);
    admin.schedules().pause("tick");
    awaitNothingButTheJobsOf(workers.get(0));

    // A job that the killed worker claimed and did not start is still in flight.
    Set<Instant> ticks = new TreeSet<>();
    admin.forEach(
        Selection.of(State.IN_FLIGHT), item -> ticks.add(item.options().dueAt().orElseThrow()));
    List<Run> runs = journal.runs();
    runs.forEach(run -> ticks.add(run.dueAt()));
    assertThat(runs).map(Run::dueAt).doesNotHaveDuplicates();
    assertThat(ticks).hasSize((int) admin.stats().totals().pushed());
    List<Instant> inOrder = List.copyOf(ticks);
    for (int i = 1; i < inOrder.size(); i++) {
      // Ticks are skipped only when all workers were held up for over a second.
      assertThat(Duration.between(inOrder.get(i - 1), inOrder.get(i)))
          .matches(gap -> gap.equals(interval) || gap.compareTo(Duration.ofSeconds(1)) > 0);
    }
  }

  @Test
  void aThousandGroupsKeepTheirOrderThroughFailuresAndAKill() {
    Random random = new Random(5);
    Map<String, List<String>> pushed = new TreeMap<>();
    List<Message<String>> jobs = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      String group = "g" + i / 5;
      String payload =
          group
              + "-"
              + i
              + "/"
              + (random.nextInt(8) == 0 ? 1 + random.nextInt(2) : 0)
              + "/"
              + random.nextInt(2);
      pushed.computeIfAbsent(group, name -> new ArrayList<>()).add(payload);
      jobs.add(new Message<>(payload, PushOptions.defaults().withGroup(group)));
    }
    startWorkers(SHORT_LEASE, LONG_LEASE, LONG_LEASE);
    ChildJvm victim = workers.get(0);

    queue.pushEach(jobs.subList(0, 2500));
    eventually().until(() -> admin.stats().totals().acked() >= 500);
    victim.send("hang");
    queue.pushEach(jobs.subList(2500, 5000));
    victim.awaitLine(JournalingWorker.HANGING);
    long killedAt = ChronoUnit.MICROS.between(Instant.EPOCH, admin.stats().at());
    victim.kill();
    eventually().until(() -> admin.stats().total() == 0);

    Map<String, List<Run>> byGroup =
        journal.runs().stream()
            .collect(Collectors.groupingBy(run -> run.payload().split("-", -1)[0]));
    assertThat(byGroup.keySet()).hasSize(1000);
    byGroup.forEach((group, runs) -> assertOneAtATimeInOrder(runs, pushed.get(group), killedAt));
    QueueStats.Totals totals = admin.stats().totals();
    assertThat(totals.acked()).isEqualTo(5000);
    assertThat(totals.failed()).isPositive();
    assertThat(totals.lostLeases()).isPositive();
    assertThat(admin.stats().details()).as("active groups").isEmpty();
  }

  @Test
  void fourProcessesStayWithinOneRateAndOneMaximumInFlight() {
    Rate rate = Rate.perSecond(200).withBurst(10);
    int maxInFlight = 3;
    admin.setLimits(Limits.none().withRate(rate).withMaxInFlight(maxInFlight));
    startWorkers(LONG_LEASE, LONG_LEASE, LONG_LEASE, LONG_LEASE);

    // Quick jobs meet the rate, and slow ones the maximum in flight.
    queue.pushAll(IntStream.range(0, 360).mapToObj(i -> i + "/0/" + (i < 300 ? 0 : 40)).toList());
    eventually().until(() -> admin.stats().total() == 0);

    List<Run> runs = journal.runs();
    assertThat(runs).hasSize(360);
    assertThat(runs.stream().map(Run::process).distinct()).hasSizeGreaterThan(1);
    assertThat(runs.stream().mapToLong(run -> runningAt(run.start(), runs)).max())
        .hasValue(maxInFlight);
    // The rate is of claims. Of the jobs that start in a stretch, only those in flight at its
    // beginning can have been claimed before it.
    double mostBeyondTheRate = 0;
    for (int first = 0; first < runs.size(); first++) {
      for (int last = first; last < runs.size(); last++) {
        double seconds = (runs.get(last).start() - runs.get(first).start()) / 1e6;
        mostBeyondTheRate = Math.max(mostBeyondTheRate, last - first + 1 - seconds * rate.count());
      }
    }
    assertThat(mostBeyondTheRate).isLessThanOrEqualTo(rate.burst() + maxInFlight);
  }

  private void startWorkers(Duration... leases) {
    for (Duration lease : leases) {
      workers.add(ChildJvm.start(JournalingWorker.class, server.url(), lease.toString()));
    }
    workers.forEach(worker -> worker.awaitLine(JournalingWorker.READY));
    eventually().until(() -> admin.stats().consumers() == leases.length);
  }

  private void awaitNothingButTheJobsOf(ChildJvm killed) {
    String id =
        admin.consumers().stream()
            .filter(consumer -> consumer.pid() == killed.pid())
            .findFirst()
            .orElseThrow()
            .id();
    eventually()
        .until(
            admin::stats,
            stats ->
                stats.total()
                    == stats.holders().stream()
                        .filter(holder -> holder.consumer().equals(id))
                        .mapToLong(QueueStats.Holder::held)
                        .sum());
  }

  private static void assertOneAtATimeInOrder(List<Run> runs, List<String> pushed, long killedAt) {
    assertThat(runs).map(run -> pushed.indexOf(run.payload())).isSorted();
    assertThat(runs.stream().filter(Run::succeeded).map(Run::payload).distinct())
        .containsExactlyElementsOf(pushed);
    for (int i = 1; i < runs.size(); i++) {
      long end = runs.get(i - 1).end();
      assertThat(runs.get(i).start())
          .as("%s", runs)
          .isGreaterThanOrEqualTo(end == Run.NEVER ? killedAt : end);
    }
  }

  private static long runningAt(long time, List<Run> runs) {
    return runs.stream().filter(run -> run.start() <= time && time < run.end()).count();
  }
}
