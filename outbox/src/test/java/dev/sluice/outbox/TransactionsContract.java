package dev.sluice.outbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.admin.Item;
import dev.sluice.core.Redis;
import dev.sluice.databases.Database;
import dev.sluice.reliable.ReliableQueue;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an application sees of the outbox, on each database. */
abstract class TransactionsContract extends Fixture {
  private static final PushOptions PLAIN = PushOptions.defaults();

  TransactionsContract(Database database) {
    super(database);
  }

  @Test
  void theManualsExampleHasQueuedItsJobWhenItEnds() throws SQLException {
    execute("DROP TABLE sluice_outbox");
    String order = "order 1";

    try (Connection connection = begin()) {
      // docs:start outbox
      try (Outbox outbox = Outbox.on(dataSource, redis).createTable().start()) {
        outbox.push(connection, orders, order); // Part of the connection's transaction.
        connection.commit();
      }
      // docs:end
    }

    assertThat(ready(orders)).containsExactly(order);
    assertThat(column("id")).isEmpty();
    assertThat(rememberedRows()).isZero();
  }

  @Test
  void aJobExistsOnlyIfItsTransactionCommitsAndItsSavepointStands() throws SQLException {
    startRelay();
    try (Connection connection = begin()) {
      producer.push(connection, orders, "rolled back");
      connection.rollback();
      producer.push(connection, orders, "first");
      Savepoint savepoint = connection.setSavepoint();
      producer.pushAll(connection, orders, List.of("undone", "undone too"));
      connection.rollback(savepoint);
      producer.push(connection, orders, "second");
      connection.commit();
    }

    awaitRows(0);
    assertThat(ready(orders)).containsExactly("first", "second");
  }

  @ParameterizedTest
  @ValueSource(strings = {"READ_UNCOMMITTED", "REPEATABLE_READ", "SERIALIZABLE"})
  void anOpenTransactionIsNeitherRelayedNorWaitedForWhateverThePoolsSettings(String isolation)
      throws SQLException {
    HikariDataSource pool = newPool();
    pool.setAutoCommit(false);
    pool.setTransactionIsolation("TRANSACTION_" + isolation);
    startRelay(pool);

    try (Connection slow = begin()) {
      commit(connection -> producer.push(connection, orders, "before"));
      producer.push(slow, orders, "slow");
      commit(orders, "a", "b", "c");
      awaitRows(0);
      assertThat(ready(orders)).containsExactly("before", "a", "b", "c");
      slow.commit();
    }

    awaitRows(0);
    assertThat(ready(orders)).endsWith("c", "slow");
  }

  @Test
  void optionsAndTheIdArriveWithTheJob() throws SQLException {
    Instant due = Instant.parse("2100-01-01T00:00:00Z");
    PushOptions options =
        PLAIN
            .withId("o'1 \"é\" 😀")
            .withGroup("customer'; --")
            .withPriority(-7)
            .withTenant("😀".repeat(200))
            .withDueAt(due)
            .withHeader("nul", "a\0b")
            .withHeader("long", "😀".repeat(4000));
    orders.push("waiting");
    List<String> ids = new ArrayList<>();
    commit(
        connection ->
            ids.addAll(
                producer.pushEach(
                    connection,
                    orders,
                    List.of(new Message<>("a", options), new Message<>("", PLAIN.toFront())))));

    startRelay();
    awaitRows(0);

    assertThat(orders.peek(ids.get(0))).contains(new Message<>("a", options));
    assertThat(orders.peek(ids.get(1)).map(Message::payload)).contains("");
    assertThat(work(orders)).containsExactly("", "waiting");
  }

  @Test
  void aDelayAndAnExpiryCountFromTheCallNotFromTheRelay() throws SQLException {
    commit(
        connection -> {
          producer.push(connection, orders, "due", PLAIN.withDelay(Duration.ofMinutes(30)));
          producer.push(connection, orders, "expired", PLAIN.withExpiry(Duration.ofMinutes(30)));
          producer.push(
              connection,
              orders,
              "later",
              PLAIN.withId("later").withDelay(Duration.ofHours(3)).withExpiry(Duration.ofHours(5)));
        });
    execute("UPDATE sluice_outbox SET created_at = created_at - 3600000");
    assertThat(producer.backlog().oldestAge())
        .isBetween(Duration.ofMinutes(60), Duration.ofMinutes(65));

    startRelay();
    awaitRows(0);

    assertThat(work(orders)).containsExactly("due");
    Item later = orders.admin().item("later").orElseThrow();
    assertThat(Duration.between(Instant.now(), later.options().dueAt().orElseThrow()))
        .isBetween(Duration.ofMinutes(115), Duration.ofMinutes(121));
    assertThat(later.options().expiry().orElseThrow())
        .isBetween(Duration.ofMinutes(235), Duration.ofMinutes(240));
  }

  @Test
  void payloadsOfEverySizeKeepTheirBytesAndTheirOrder() throws Exception {
    Queue<byte[]> files = ReliableQueue.open(redis, "files", Codec.bytes());
    List<byte[]> payloads =
        Stream.of(0, 4096, 4097, 3 << 20, 1, 5 << 20, 70_000, 2).map(byte[]::new).toList();
    payloads.forEach(new Random(1)::nextBytes);
    commit(connection -> payloads.forEach(payload -> producer.push(connection, files, payload)));

    startRelay();
    awaitRows(0);

    for (byte[] payload : payloads) {
      Delivery<byte[]> job = files.take();
      assertThat(job.payload()).isEqualTo(payload);
    }
  }

  @Test
  void namesThatDatabasesTakeForEqualAreKeptApart() throws SQLException {
    List<String> names = List.of("mail", "Mail", "mail ", "maíl", "m%'\"\\", "😀".repeat(200));
    for (String name : names) {
      commit(queue(name), name);
    }

    startRelay();
    awaitRows(0);

    names.forEach(name -> assertThat(ready(queue(name))).containsExactly(name));
  }

  @Test
  void namespacesShareATableAndEachRelaysItsOwnRows() throws SQLException {
    Redis shop = redis.namespace("shop");
    Queue<String> shopOrders = ReliableQueue.open(shop, "orders", Codec.string());
    Outbox shopOutbox = Outbox.on(dataSource, shop).withoutRelay().start();
    commit(connection -> shopOutbox.push(connection, shopOrders, "shop's"));
    commit(orders, "ours");

    startRelay().close();
    assertThat(ready(orders)).containsExactly("ours");
    assertThat(shopOutbox.backlog().rows()).isOne();
    Outbox.on(dataSource, shop).start().close();

    assertThat(ready(shopOrders)).containsExactly("shop's");
    assertThatThrownBy(() -> commit(shopOrders, "wrong outbox"))
        .hasMessageContaining("\"shop:orders\" is not in this outbox's namespace");
  }

  @Test
  void badInputIsRefusedBeforeAnyInsertAndTheTransactionGoesOn() throws SQLException {
    Queue<String> small =
        ReliableQueue.open(
            redis, "orders", Codec.string(), QueueOptions.defaults().withMaxPayloadBytes(4));

    commit(
        connection -> {
          assertThatThrownBy(() -> producer.pushAll(connection, small, List.of("fits", "too big")))
              .isInstanceOf(IllegalArgumentException.class)
              .hasMessageContaining("over the limit of 4");
          assertThatThrownBy(() -> producer.push(connection, small, "a", PLAIN.withBlocks(1, 2)))
              .isInstanceOf(UnsupportedFeatureException.class);
          assertThatThrownBy(
                  () -> producer.pushAll(connection, small, List.of("a", "b"), PLAIN.withId("x")))
              .hasMessageContaining("can't share one id");
          assertThat(producer.pushAll(connection, small, List.of())).isEmpty();
          producer.push(connection, small, "good");
        });

    startRelay().close();
    assertThat(ready(orders)).containsExactly("good");
  }

  @Test
  void aMissingOrForeignTableNamesTheDdlFileWhichIsInTheJar() throws SQLException {
    execute("DROP TABLE sluice_outbox");

    assertThatThrownBy(() -> commit(orders, "a", "b")).hasMessageContaining("outbox-v1-");
    assertThatThrownBy(this::startRelay)
        .isInstanceOf(OutboxException.class)
        .hasMessageContaining("sluice_outbox is missing")
        .satisfies(
            error -> {
              String file = error.getMessage().replaceAll(".* (\\S+\\.sql) .*", "/$1");
              assertThat(Outbox.class.getResource(file)).isNotNull();
            });

    execute("CREATE TABLE sluice_outbox (id INTEGER)");
    assertThatThrownBy(() -> Outbox.on(dataSource, redis).createTable().start())
        .hasMessageContaining("is not an outbox of version 1");
  }

  @Test
  void manyProcessesCanCreateATableOfAnotherSchemaAtOnce() throws SQLException {
    execute("CREATE SCHEMA jobs");
    ExecutorService threads = Executors.newFixedThreadPool(6);
    List<CompletableFuture<Outbox>> starts = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      starts.add(
          CompletableFuture.supplyAsync(
              () -> Outbox.on(dataSource, redis).table("jobs.Pending").createTable().start(),
              threads));
    }
    threads.shutdown();
    List<Outbox> outboxes = starts.stream().map(start -> closing(start.join())).toList();

    commit(connection -> outboxes.get(0).push(connection, orders, "a"));

    eventually().until(() -> pushed(orders) == 1 && outboxes.get(1).backlog().rows() == 0);
    assertThat(column("id")).isEmpty();
  }
}
