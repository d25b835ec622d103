package dev.sluice.outbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import dev.sluice.api.PushResult;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Limits;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import dev.sluice.databases.Database;
import dev.sluice.databases.WatchedDataSource;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.testkit.RedisCluster;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is the same on every database. */
class OutboxTest extends Fixture {
  OutboxTest() {
    super(Database.h2());
  }

  @Test
  void anOutboxStartsAndCommitsWithoutRedisAndRelaysWhenItIsBack() throws SQLException {
    server.kill();
    Outbox outbox = startRelay();

    commit(connection -> outbox.push(connection, orders, "a"));
    assertThat(outbox.backlog().rows()).isOne();
    server.restart();

    awaitRows(0);
    assertThat(ready(orders)).containsExactly("a");
  }

  @Test
  void aFullRedisLeavesTheRowWithItsError() throws SQLException {
    commit(orders, "a");
    server.command("CONFIG", "SET", "maxmemory", "1");
    try {
      startRelay();
      eventually().until(() -> producer.backlog().failingRows() == 1);
      assertThat(producer.backlog().errors().get("orders")).contains("maxmemory");
    } finally {
      server.command("CONFIG", "SET", "maxmemory", "0");
    }

    awaitRows(0);
    assertThat(ready(orders)).containsExactly("a");
  }

  @Test
  void aTakenIdAddsNoJobAndItsRowGoes() throws SQLException {
    PushOptions taken = PushOptions.defaults().withId("taken");
    orders.push("direct", taken);
    commit(connection -> producer.push(connection, orders, "again", taken));

    startRelay();
    awaitRows(0);

    assertThat(ready(orders)).containsExactly("direct");
  }

  @Test
  void aJobCanBeAwaitedOnceItIsRelayed() throws Exception {
    PushOptions awaited = PushOptions.defaults().withId("a").toAwait();
    commit(connection -> producer.push(connection, orders, "a", awaited));
    assertThat(producer.awaitRelayed(orders, Duration.ofMillis(10))).isFalse();

    assertThat(startRelay().awaitRelayed(orders, Duration.ofMinutes(1))).isTrue();

    assertThat(work(orders)).containsExactly("a");
    assertThat(orders.await("a", Duration.ofMinutes(1)).succeeded()).isTrue();
  }

  @Test
  void aLastingIdCountsFromTheCall() throws SQLException {
    PushOptions over = PushOptions.defaults().withId("over").withUniqueFor(Duration.ofMinutes(30));
    PushOptions lasts = PushOptions.defaults().withId("lasts").withUniqueFor(Duration.ofHours(2));
    commit(
        connection -> {
          producer.push(connection, orders, "a", over);
          producer.push(connection, orders, "b", lasts);
        });
    execute("UPDATE sluice_outbox SET created_at = created_at - 3600000");

    startRelay().close();

    assertThat(work(orders)).containsExactly("a", "b");
    assertThat(orders.push("b again", lasts).duplicate()).isTrue();
    eventually().until(() -> !orders.push("a again", over).duplicate());
  }

  @Test
  void debouncedPushesMergeAndStillRunShortlyBeforeTheirExpiry() throws Exception {
    PushOptions debounced =
        PushOptions.defaults()
            .withId("d")
            .withDebounce(Duration.ofMinutes(50), Duration.ofHours(2))
            .withExpiry(Duration.ofMinutes(70));
    commit(
        connection -> {
          producer.push(connection, orders, "old", debounced);
          producer.push(connection, orders, "new", debounced);
        });
    execute("UPDATE sluice_outbox SET created_at = created_at - 3600000");

    startRelay();
    awaitRows(0);

    assertThat(orders.admin().stats().total()).isOne();
    assertThat(orders.take().payload()).isEqualTo("new");
  }

  @Test
  void headersComeFromTheCallersThreadAndThePushIsCountedOnce() throws SQLException {
    ThreadLocal<String> tenant = ThreadLocal.withInitial(() -> "the relay's");
    AtomicInteger spans = new AtomicInteger();
    List<PushResult> counted = new CopyOnWriteArrayList<>();
    Observer.OfQueue tracer =
        new Observer.OfQueue() {
          @Override
          public Observer.Span pushing(int items) {
            int number = spans.incrementAndGet();
            return new Observer.Span() {
              @Override
              public Map<String, String> headers() {
                return Map.of("traceparent", "span " + number);
              }

              @Override
              public void end(Throwable error) {}
            };
          }

          @Override
          public void pushed(List<PushResult> results) {
            counted.addAll(results);
          }
        };
    Redis watched =
        closing(
            Redis.builder(server.url())
                .interceptor(Interceptor.carrying("tenant", tenant))
                .observer((namespace, queue, style) -> tracer)
                .connect());
    Queue<String> queue = ReliableQueue.open(watched, "orders", Codec.string());
    tenant.set("acme");

    try (Outbox outbox = Outbox.on(dataSource, watched).start()) {
      commit(connection -> outbox.push(connection, queue, "a"));
    }

    assertThat(orders.poll().orElseThrow().headers())
        .isEqualTo(Map.of("tenant", "acme", "traceparent", "span 1"));
    assertThat(spans).hasValue(1);
    assertThat(counted).hasSize(1);
  }

  @Test
  void itsOwnCommitsDoNotWaitForThePoll() throws SQLException {
    Outbox outbox = closing(Outbox.on(dataSource, redis).pollInterval(Duration.ofHours(1)).start());

    commit(connection -> outbox.push(connection, orders, "a"));
    awaitRows(0);
    commit(orders, "b");
    outbox.committed(orders);
    awaitRows(0);

    assertThat(ready(orders)).containsExactly("a", "b");
  }

  @Test
  void anIdleRelayMakesOneQueryForEachPoll() {
    List<String> statements = new CopyOnWriteArrayList<>();
    long start = System.nanoTime();
    startRelay(
        WatchedDataSource.of(
            dataSource,
            new WatchedDataSource.Watcher() {
              @Override
              public void before(String sql) {
                statements.add(sql);
              }
            }));

    eventually().until(() -> statements.size() >= 10);

    assertThat(statements).allMatch(sql -> sql.startsWith("SELECT queue FROM"));
    assertThat((long) statements.size())
        .isLessThanOrEqualTo(1 + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) / 20);
  }

  @Test
  void theTokensOfARelayThatDiedAfterTheDeletionGoAfterAWeek() throws SQLException {
    long weekAgo = System.currentTimeMillis() - Duration.ofDays(7).plusHours(1).toMillis();
    server.command("ZADD", "{orders}:outbox-rows", Long.toString(weekAgo), "abandoned");
    commit(orders, "a");

    try (Freeze freeze = Freeze.afterStatement(Freeze.DELETE)) {
      startRelay(WatchedDataSource.of(dataSource, freeze));
      freeze.awaitReached();

      assertThat(rememberedRows()).isOne();
      assertThat(server.command("ZSCORE", "{orders}:outbox-rows", "abandoned")).isNull();
      assertThat((Long) server.command("TTL", "{orders}:outbox-rows")).isPositive();
      assertThat((Long) server.command("TTL", "{orders}:outbox-epoch")).isPositive();
    }
  }

  @Test
  void theQueueStaysInTheFormatOfTheFirstRelease() throws SQLException {
    commit(orders, "a");
    startRelay().close();

    assertThat(ready(orders)).containsExactly("a");
    assertThat(server.command("HGET", "{orders}:meta", "format")).isEqualTo("1");
  }

  @Test
  void theBacklogShowsInMetrics() throws SQLException {
    orders.admin().setLimits(Limits.none().withMaxDepth(1));
    commit(orders, "a", "b", "c");
    execute("UPDATE sluice_outbox SET created_at = created_at - 60000");
    MeterRegistry registry = new SimpleMeterRegistry();

    try (OutboxMetrics metrics =
        OutboxMetrics.start(startRelay(), registry, Duration.ofMillis(10))) {
      eventually().until(() -> registry.get("sluice.outbox.failing.rows").gauge().value() == 2);
      assertThat(registry.get("sluice.outbox.rows").gauge().value()).isEqualTo(2);
      assertThat(registry.get("sluice.outbox.oldest.age").timeGauge().value(TimeUnit.SECONDS))
          .isBetween(60.0, 300.0);

      execute("DROP TABLE sluice_outbox");
      eventually().until(() -> Double.isNaN(registry.get("sluice.outbox.rows").gauge().value()));
    }
    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void anotherStyleIsRefusedByName() {
    Queue<String> fifo = Queues.of(redis).open("plain", "fifo", Codec.string());

    assertThatThrownBy(() -> commit(fifo, "a"))
        .hasMessage("The outbox serves only reliable queues, and \"plain\" is of the style fifo");
  }

  @Test
  void aClosedOutboxTakesNoJobs() {
    producer.close();

    assertThatThrownBy(() -> commit(orders, "a")).hasMessage("The outbox is closed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a b", "a;DROP TABLE b", "\"a\"", "1a", "a.b.c", "a.", "é", "a\n"})
  void aTableNameThatIsNotPlainIsRefused(String name) {
    assertThatThrownBy(() -> Outbox.on(dataSource, redis).table(name))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("TABLE or SCHEMA.TABLE");
  }

  @Test
  @Tag("slow")
  void onAClusterANodeThatIsDownHoldsUpOnlyItsOwnQueues() throws SQLException {
    RedisCluster cluster = closing(RedisCluster.start("--cluster-require-full-coverage", "no"));
    Redis shards = closing(Redis.cluster(cluster.seeds()).connect());
    List<ReliableQueue<String>> queues =
        numbers(9).stream().map(n -> ReliableQueue.open(shards, "q" + n, Codec.string())).toList();
    // No queue can be opened without the node that lists them.
    var registry = cluster.ownerOf("registry");
    var down =
        queues.stream()
            .map(queue -> cluster.ownerOf(queue.name()))
            .filter(node -> !node.equals(registry))
            .findFirst()
            .orElseThrow();
    down.kill();
    Outbox outbox = closing(Outbox.on(dataSource, shards).start());

    commit(connection -> queues.forEach(queue -> outbox.pushAll(connection, queue, numbers(3))));

    eventually().until(() -> outbox.backlog().rows() < 27);
    down.restart();
    cluster.heal();
    awaitRows(0);
    queues.forEach(queue -> assertThat(ready(queue)).isEqualTo(numbers(3)));
  }
}
