package dev.sluice.system.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.Rate;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Schedules;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Archive;
import dev.sluice.core.AuditTrail;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.delayed.DelayedOptions;
import dev.sluice.delayed.DelayedQueue;
import dev.sluice.records.Query;
import dev.sluice.records.RecordStore;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * What the first release stored still opens, and can be worked to the end. Every later version must
 * pass this test with neither it nor the sample changed.
 */
@ExtendWith(RedisExtension.class)
class Format1Test {
  private static final Sample SAMPLE = new Sample(1);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Instant BEFORE_WRITING = Instant.parse("2026-12-21T00:00:00Z");
  private static final Instant AFTER_WRITING = Instant.parse("2026-12-23T00:00:00Z");
  private static final Instant FAR = Instant.parse("2199-01-01T00:00:00Z");
  private static final String LONG = "0123456789".repeat(210);

  private RedisServer server;
  private Redis redis;
  private Redis shop;
  private Queues queues;

  @BeforeEach
  void load(RedisServer server) throws IOException {
    SAMPLE.loadInto(server);
    this.server = server;
    redis = Redis.connect(server.url());
    shop = redis.namespace("shop");
    queues = Queues.of(shop);
  }

  @AfterEach
  void close() {
    redis.close();
  }

  @Test
  void theQueuesAreListedAndRemovingThemLeavesNoKey() {
    assertThat(queues.stats())
        .map(
            QueueStats::name,
            QueueStats::style,
            QueueStats::total,
            QueueStats::dead,
            QueueStats::paused)
        .containsExactly(
            tuple("bundles", "block", 6L, 1L, false),
            tuple("events", "fifo", 2L, 0L, true),
            tuple("feeds", "reliable", 0L, 0L, false),
            tuple("jobs", "reliable", 15L, 1L, true),
            tuple("mirrored", "fifo", 2L, 0L, false),
            tuple("orders", "durable", 5L, 1L, false),
            tuple("reports", "reliable", 1L, 0L, false),
            tuple("stack", "lifo", 2L, 0L, false),
            tuple("tasks", "delayed", 7L, 1L, false),
            tuple("timed", "reliable", 5L, 0L, false),
            tuple("worked-jobs", "reliable", 2L, 0L, false),
            tuple("worked-list", "durable", 2L, 0L, false));

    for (String name : queues.names()) {
      queues.admin(name).remove();
      assertThat((List<?>) server.command("KEYS", "{shop:" + name + "}*")).isEmpty();
    }
  }

  @Test
  void consumersAndTheAuditTrail() {
    assertThat(queues.consumers()).hasSize(11).noneMatch(ConsumerStatus::live);
    assertThat(queues.consumers())
        .filteredOn(consumer -> consumer.id().equals("holder-jobs"))
        .allSatisfy(consumer -> wasAtWriting(consumer.lastSeen()))
        .map(
            ConsumerStatus::host,
            ConsumerStatus::user,
            ConsumerStatus::pid,
            ConsumerStatus::address,
            ConsumerStatus::queues,
            ConsumerStatus::taken,
            ConsumerStatus::acked,
            ConsumerStatus::held)
        .containsExactly(tuple("worker-1", "app", 4242L, "192.0.2.1", List.of("jobs"), 4L, 1L, 1L));
    assertThat(AuditTrail.of(shop).recent(10))
        .allSatisfy(entry -> wasAtWriting(entry.at()))
        .map(
            AuditTrail.Entry::who,
            AuditTrail.Entry::action,
            AuditTrail.Entry::queue,
            AuditTrail.Entry::detail)
        .containsExactly(
            tuple("ops (command)", "pause", "events", ""),
            tuple("ops", "limits", "jobs", "rate 1000/1s"));
  }

  @Test
  void plainListsKeepTheirEndsAndBytes() throws InterruptedException {
    Queue<String> events = open("events", "fifo");
    assertThat(events.poll()).isEmpty();
    events.admin().resume();
    works(events, "a", "b");
    works(open("stack", "lifo"), "b", "a");
    Queue<String> mirrored = open("mirrored", "fifo");
    mirrored.push("c");
    works(mirrored, "a", "b", "c");

    assertThat(Queues.of(redis).names()).containsExactly("plain");
    assertThat(Queues.of(redis).open("plain", "fifo", Codec.bytes()).pull(5, PATIENCE))
        .map(Delivery::payload)
        .containsExactly(new byte[] {0, -1, 10}, new byte[0]);
  }

  @Test
  void reliableJobsKeepTheirOptionsAndTheQueueItsSettings() {
    QueueAdmin jobs = queues.admin("jobs");
    assertThat(jobs.stats().totals()).isEqualTo(new QueueStats.Totals(18, 1, 2, 1, 0));
    assertThat(jobs.stuckAfter()).isEqualTo(Duration.ofMinutes(30));
    assertThat(jobs.limits())
        .isEqualTo(
            Limits.none()
                .withRate(Rate.perSecond(1000).withBurst(200))
                .withMaxInFlight(50)
                .withMaxDepth(60)
                .withMaxDead(70)
                .withMaxDeadAge(Duration.ofDays(36_500)));
    keepsItsOptions(jobs);
    wasAtWriting(jobs.item("text").orElseThrow().enqueuedAt());
  }

  @Test
  void reliableJobsRunInTheirOrder() throws InterruptedException {
    Queue<String> jobs = open("jobs", "reliable");
    showsItsTroubles(jobs.admin(), "lapsed 1", "lapsed 2");
    assertThat(jobs.poll()).isEmpty();
    assertThat(jobs.admin().delete(Selection.of(State.READY).withIds(List.of("g2")))).isEqualTo(1);
    jobs.push("newcomer", PushOptions.defaults().withGroup("h"));
    jobs.admin().resume();

    works(
        jobs,
        "high",
        "lapsed 1",
        "lapsed 2",
        "front",
        "café ✓",
        "group 1",
        LONG,
        "pushed again",
        "group 3",
        "low");
    requeue(jobs, State.STUCK, "held", "behind held", "newcomer");
    requeue(jobs, State.DELAYED, "retried, attempt 2", "later");
    requeue(jobs, State.DEAD, "dead");
    isDone(jobs);
    assertThat(jobs.admin().stats().totals().lostLeases()).isEqualTo(3);
  }

  @Test
  void aWorkerRunsWhatIsDueAndDropsWhatHasExpired() throws InterruptedException {
    Queue<byte[]> timed = queues.open("timed", "reliable", Codec.bytes());
    List<Delivery<byte[]>> runs = new CopyOnWriteArrayList<>();

    try (Worker worker = Worker.on(timed).untilEmpty().start(runs::add)) {
      assertThat(worker.awaitShutdown(PATIENCE)).isTrue();
    }

    assertThat(runs).map(Delivery::id).containsExactly("due-first", "put-off", "binary", "due");
    wasAtWriting(runs.get(3).dueAt().orElseThrow());
    assertThat(runs.get(2).payload()).containsExactly(0, -1, 10);
    assertThat(timed.admin().stats().totals().dropped()).isEqualTo(1);
  }

  @Test
  void theRestOfACrashedWorkersBatchComesBack() throws InterruptedException {
    for (Queue<String> queue :
        List.of(open("worked-jobs", "reliable"), open("worked-list", "durable"))) {
      works(queue, "b", "c");
      isDone(queue);
      assertThat(queue.admin().stats().totals()).isEqualTo(new QueueStats.Totals(3, 3, 0, 2, 0));
    }
  }

  @Test
  void schedulesKeepTheirTimingAndTheirJobs() throws InterruptedException {
    Queue<String> reports = open("reports", "reliable");
    Schedules schedules = reports.admin().schedules();
    assertThat(schedules.list()).map(Schedules.Status::paused).containsExactly(false, true);
    Schedule nightly = schedules.list().get(0).schedule();
    assertThat(
            List.<Object>of(
                nightly.name(), nightly.expression(), nightly.zone(), nightly.catchUp()))
        .containsExactly("nightly", Optional.of("5 2 * * *"), ZoneId.of("Europe/Berlin"), false);
    wasAtWriting(schedules.list().get(0).nextRun());
    assertThat(schedules.list().get(1).schedule().interval()).contains(Duration.ofHours(1));
    wasAtWriting(schedules.list().get(1).lastRun());

    String id = schedules.runNow("nightly");
    schedules.remove("nightly");

    assertThat(reports.admin().item(id).orElseThrow().options().headers())
        .isEqualTo(Map.of("kind", "pdf"));
    works(reports, "sales", "stock");
    isDone(reports);
  }

  @Test
  void anOverdueScheduleFires() throws InterruptedException {
    Queue<String> feeds = open("feeds", "reliable");
    Schedule overdue = feeds.admin().schedules().list().get(0).schedule();
    assertThat(List.of(overdue.catchUp(), overdue.overlap())).containsExactly(true, false);

    Delivery<String> run = feeds.pull(PATIENCE).orElseThrow();
    feeds.admin().schedules().remove("overdue");

    assertThat(run.payload()).isEqualTo("refresh");
    assertThat(run.ack()).isTrue();
    isDone(feeds);
  }

  @Test
  void durable() throws InterruptedException {
    Queue<String> orders = open("orders", "durable");
    showsItsTroubles(orders.admin(), "lapsed");

    works(orders, "lapsed", "retried, attempt 2", "twin", "twin");
    requeue(orders, State.STUCK, "held, attempt 2");
    requeue(orders, State.DEAD, "dead");
    isDone(orders);
  }

  @Test
  void delayed() throws InterruptedException {
    Queue<String> tasks = open("tasks", "delayed");
    showsItsTroubles(tasks.admin(), "lapsed");
    assertThat(find(tasks.admin(), State.DELAYED, "later").options().dueAt())
        .contains(FAR.plusNanos(1));

    works(tasks, "lapsed", "dispatched", "outside", "due");
    requeue(tasks, State.STUCK, "held");
    requeue(tasks, State.DELAYED, "retried, attempt 2", "later");
    requeue(tasks, State.DEAD, "dead");
    isDone(
        DelayedQueue.open(
            shop, "tasks", Codec.string(), DelayedOptions.defaults().withConsumerGroup("mailers")));
  }

  @Test
  void block() throws InterruptedException {
    Queue<String> bundles = open("bundles", "block");
    showsItsTroubles(bundles.admin(), "lapsed");
    wasAtWriting(find(bundles.admin(), State.READY, "low").enqueuedAt());

    works(
        bundles,
        "high, block 100",
        "lapsed, block 100",
        "low, block 100",
        "retried, attempt 2, block 100");
    requeue(bundles, State.STUCK, "held, block 100");
    requeue(bundles, State.DEAD, "dead, block 100");
    bundles.admin().reportBlock(105);
    works(bundles, "later, block 106");
    isDone(bundles);
  }

  @Test
  void records() {
    RecordStore<String> devices = RecordStore.open(shop, Codec.string());

    assertThat(devices.find("by-name:gate", id -> "device:" + id)).contains("gate");
    assertThat(devices.findAll("devices", id -> "device:" + id, Query.numeric()))
        .containsExactly("gate", "pump");
    assertThat(devices.collect("uplink", Duration.ofHours(1), List.of("p3"))).isFalse();
    assertThat(devices.collected("uplink")).containsExactly("p1", "p2", "p3");
  }

  @Test
  void aReliableExportImports() throws InterruptedException {
    Queue<String> jobs = imported("jobs", "reliable", 16);
    keepsItsOptions(jobs.admin());

    works(
        jobs,
        "high",
        "held",
        "lapsed 1",
        "lapsed 2",
        "front",
        "café ✓",
        "group 1",
        LONG,
        "pushed again",
        "behind held",
        "group 2",
        "group 3",
        "low");
    requeue(jobs, State.DELAYED, "retried, attempt 2", "later");
    requeue(jobs, State.DEAD, "dead");
    isDone(jobs);
  }

  @Test
  void theExportsOfStylesWithoutIdsImport() throws InterruptedException {
    Queue<String> orders = imported("orders", "durable", 6);
    works(orders, "lapsed", "held, attempt 2", "retried, attempt 2", "twin", "twin");
    requeue(orders, State.DEAD, "dead");
    isDone(orders);

    Queue<String> bundles = imported("bundles", "block", 7);
    bundles.admin().reportBlock(105);
    works(
        bundles,
        "high, block 106",
        "held, block 106",
        "lapsed, block 106",
        "low, block 106",
        "later, block 106",
        "retried, attempt 2, block 106");
    requeue(bundles, State.DEAD, "dead, block 106");
    isDone(bundles);

    assertThat(Archive.at(SAMPLE.file("plain.jsonl")).importInto(open("copy", "fifo").admin()))
        .isEqualTo(2);
    assertThat(queues.open("copy", "fifo", Codec.bytes()).pull(5, PATIENCE))
        .map(Delivery::payload)
        .containsExactly(new byte[] {0, -1, 10}, new byte[0]);
  }

  private Queue<String> open(String name, String style) {
    return queues.open(name, style, Codec.string());
  }

  private Queue<String> imported(String name, String style, long items) {
    Queue<String> copy = open("copy-of-" + name, style);
    assertThat(Archive.at(SAMPLE.file(name + ".jsonl")).importInto(copy.admin())).isEqualTo(items);
    keepsItsFailures(copy.admin());
    return copy;
  }

  private static void keepsItsOptions(QueueAdmin jobs) {
    assertThat(jobs.item("text").orElseThrow().options().headers())
        .isEqualTo(Map.of("trace", "t-1", "größe", ""));
    assertThat(jobs.item("text").orElseThrow().options().dueAt())
        .contains(Instant.parse("2020-01-01T00:00:00Z"));
    assertThat(jobs.item("low").orElseThrow().options().priority()).isEqualTo(-5);
    assertThat(jobs.item("g2").orElseThrow().options().group()).contains("g");
    assertThat(jobs.item("later").orElseThrow().options().dueAt()).contains(FAR);
    assertThat(jobs.item("retried").orElseThrow().failure().stackTrace())
        .contains("shop.Mailer.send(Mailer.java:42)");
  }

  /**
   * Each at-least-once queue has a dead item, one under a long lease, and some whose lease has
   * ended.
   */
  private static void showsItsTroubles(QueueAdmin queue, String... lapsed) {
    keepsItsFailures(queue);
    assertThat(queue.stats().stuck()).isEqualTo(1 + lapsed.length);
    Item.Hold held = find(queue, State.STUCK, "held").hold();
    assertThat(held.consumer()).isEqualTo("holder-" + queue.name());
    wasAtWriting(held.since());
    wasAtWriting(held.leaseEnd().minus(Duration.ofDays(36_500)));
    for (String payload : lapsed) {
      assertThat(find(queue, State.STUCK, payload).hold().consumer())
          .isEqualTo("crashed-" + queue.name());
    }
  }

  private static void keepsItsFailures(QueueAdmin queue) {
    Item dead = find(queue, State.DEAD, "dead");
    assertThat(dead.failures()).isEqualTo(1);
    assertThat(dead.failure().error()).isEqualTo("no such address");
    wasAtWriting(dead.failure().at());
    List<Item> retried = new ArrayList<>();
    queue.forEach(Selection.of(State.READY).matching("retried"), retried::add);
    queue.forEach(Selection.of(State.DELAYED).matching("retried"), retried::add);
    assertThat(retried)
        .map(Item::failures, Item::lostLeases, item -> item.failure().error())
        .containsExactly(tuple(1, 1, "java.io.IOException: timeout"));
  }

  private static Item find(QueueAdmin queue, State state, String payload) {
    List<Item> found = new ArrayList<>();
    queue.forEach(Selection.of(state), found::add);
    found.removeIf(item -> !new String(item.payload(), UTF_8).equals(payload));
    assertThat(found).as("%s item %s", state, payload).hasSize(1);
    return found.get(0);
  }

  private static void requeue(Queue<String> queue, State state, String... runs)
      throws InterruptedException {
    assertThat(queue.admin().requeue(Selection.of(state))).isPositive();
    works(queue, runs);
  }

  /** Acknowledges all that can run now, which must be these, in this order. */
  private static void works(Queue<String> queue, String... runs) throws InterruptedException {
    for (String run : runs) {
      Delivery<String> delivery = queue.pull(PATIENCE).orElseThrow();
      String attempt = delivery.attempt() == 1 ? "" : ", attempt " + delivery.attempt();
      String block =
          delivery.targetBlock().isEmpty() ? "" : ", block " + delivery.targetBlock().getAsLong();
      assertThat(delivery.payload() + attempt + block).isEqualTo(run);
      assertThat(delivery.ack()).isTrue();
    }
    assertThat(queue.poll()).isEmpty();
  }

  private static void isDone(Queue<?> queue) {
    assertThat(queue.poll()).isEmpty();
    assertThat(queue.admin().stats().total()).isZero();
    assertThat(queue.admin().stats().dead()).isZero();
  }

  private static void wasAtWriting(Instant time) {
    assertThat(time).isBetween(BEFORE_WRITING, AFTER_WRITING);
  }
}
