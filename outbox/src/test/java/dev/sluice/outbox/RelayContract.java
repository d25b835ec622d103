package dev.sluice.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.api.tenants.Tenants;
import dev.sluice.core.Queues;
import dev.sluice.databases.Database;
import dev.sluice.databases.WatchedDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Relays that fail, stand still, compete or are refused, on each database. */
abstract class RelayContract extends Fixture {
  private static final PushOptions GROUP = PushOptions.defaults().withGroup("g");

  RelayContract(Database database) {
    super(database);
  }

  @Test
  void aRelayThatStopsBeforeTheDeletionHoldsUpNobodyAndCausesNoSecondJob() throws SQLException {
    commit(orders, "a", "b");
    try (Freeze freeze = Freeze.beforeStatement(Freeze.DELETE)) {
      startRelay(WatchedDataSource.of(dataSource, freeze));
      freeze.awaitReached();
      assertThat(work(orders)).containsExactly("a", "b");
      commit(orders, "c");

      startRelay();
      awaitRows(0);

      assertThat(work(orders)).containsExactly("c");
      eventually().until(() -> rememberedRows() == 0);
    }
  }

  @Test
  void aRelayThatWakesWithRowsWhichAreLongFinishedAndForgottenPushesNothing() throws SQLException {
    commit(orders, "a", "b");
    Outbox frozen;
    try (Freeze freeze = Freeze.afterStatement(Freeze.READ)) {
      frozen = startRelay(WatchedDataSource.of(dataSource, freeze));
      freeze.awaitReached();
      startRelay().close();
      assertThat(work(orders)).containsExactly("a", "b");
      assertThat(rememberedRows()).isZero();
    }

    commit(connection -> frozen.push(connection, orders, "c"));
    awaitRows(0);

    assertThat(work(orders)).containsExactly("c");
  }

  @Test
  void aLateDeletionLeavesANewRowWithTheSameIdAlone() throws SQLException {
    commit(orders, "old");
    execute("UPDATE sluice_outbox SET created_at = created_at - 1000");
    try (Freeze freeze = Freeze.beforeStatement(Freeze.DELETE)) {
      startRelay(WatchedDataSource.of(dataSource, freeze));
      freeze.awaitReached();
      execute("DROP TABLE sluice_outbox");
      Outbox.on(dataSource, redis).createTable().withoutRelay().start();
      commit(orders, "new");
    }

    awaitRows(0);
    assertThat(ready(orders)).containsExactly("old", "new");
  }

  @Test
  void rowsThatCannotBeDeletedArePushedOnce() throws SQLException {
    AtomicBoolean denies = new AtomicBoolean(true);
    AtomicInteger denied = new AtomicInteger();
    commit(orders, "a");
    startRelay(
        WatchedDataSource.of(
            dataSource,
            new WatchedDataSource.Watcher() {
              @Override
              public void before(String sql) throws SQLException {
                if (sql.startsWith(Freeze.DELETE) && denies.get()) {
                  denied.incrementAndGet();
                  work(orders);
                  throw new SQLException("permission denied");
                }
              }
            }));

    eventually().until(() -> denied.get() >= 3);
    denies.set(false);
    awaitRows(0);

    assertThat(pushed(orders)).isOne();
  }

  @Test
  void threeRelaysPushABacklogAndWhatFollowsOnceAndInOrder() throws SQLException {
    List<String> payloads = numbers(3600);
    commit(connection -> producer.pushAll(connection, orders, payloads.subList(0, 3500)));
    List<Outbox> relays = List.of(startRelay(), startRelay(), startRelay());

    for (int i = 3500; i < payloads.size(); i++) {
      commit(orders, payloads.get(i));
      relays.get(i % 3).committed(orders);
    }
    awaitRows(0);
    relays.forEach(Outbox::close);

    assertThat(ready(orders)).isEqualTo(payloads);
    assertThat(rememberedRows()).isZero();
  }

  @Test
  void aGroupKeepsItsOrderWhenItsFirstJobCommitsBehindARelayInABacklog() throws SQLException {
    try (Connection early = begin();
        Freeze freeze = Freeze.beforeStatement(Freeze.READ)) {
      producer.push(early, orders, "first", GROUP);
      commit(connection -> producer.pushAll(connection, orders, numbers(2500)));
      AtomicInteger reads = new AtomicInteger();
      startRelay(
          WatchedDataSource.of(
              dataSource,
              new WatchedDataSource.Watcher() {
                @Override
                public void before(String sql) {
                  if (sql.startsWith(Freeze.READ) && reads.incrementAndGet() == 3) {
                    freeze.before(sql);
                  }
                }
              }));
      freeze.awaitReached();
      early.commit();
      commit(connection -> producer.push(connection, orders, "second", GROUP));
    }
    awaitRows(0);

    assertThat(work(orders)).hasSize(2502).endsWith("first", "second");
  }

  @Test
  void aFullQueueTakesWhatFitsAndItsOtherRowsWaitWithTheError() throws SQLException {
    orders.admin().setLimits(Limits.none().withMaxDepth(3));
    Queue<String> other = queue("other");
    commit(connection -> producer.pushAll(connection, orders, numbers(10)));
    startRelay();

    eventually().until(() -> producer.backlog().failingRows() == 7);
    commit(other, "not held up");
    eventually().until(() -> pushed(other) == 1);
    assertThat(column("last_error").get(0)).contains("is full");
    assertThat(producer.backlog().errors()).containsOnlyKeys("orders");

    List<String> done = new ArrayList<>();
    eventually().until(() -> done.addAll(work(orders)) && done.size() == 10);
    assertThat(done).isEqualTo(numbers(10));
    awaitRows(0);
    assertThat(producer.backlog()).isEqualTo(new Backlog(0, Duration.ZERO, 0, Map.of()));
  }

  @Test
  void aFullTenantHoldsUpNoOtherAndKeepsItsOrder() throws SQLException {
    orders.admin().tenants().setLimits("big", TenantLimits.none().withMaxDepth(2));
    commit(
        connection -> {
          producer.pushAll(connection, orders, numbers(1200), GROUP.withTenant("big"));
          producer.push(connection, orders, "small's", GROUP.withTenant("Big"));
          producer.push(connection, orders, "nobody's", GROUP);
        });
    startRelay();

    awaitRows(1198);
    assertThat(producer.backlog().errors().get("orders")).contains("tenant \"big\"");
    Tenants tenants = orders.admin().tenants();
    assertThat(tenants.purge("Big")).isOne();

    tenants.setLimits("big", TenantLimits.none());
    awaitRows(0);
    List<String> done = work(orders);
    assertThat(done.remove("nobody's")).isTrue();
    assertThat(done).isEqualTo(numbers(1200));
  }

  @Test
  void rowsForAQueueThatNowHasAnotherStyleWaitUntilThatIsRepaired() throws SQLException {
    commit(orders, "a", "b");
    orders.admin().remove();
    Queue<String> fifo = Queues.of(redis).open("orders", "fifo", Codec.string());
    startRelay();

    eventually().until(() -> producer.backlog().failingRows() == 2);
    assertThat(column("last_error")).allMatch(error -> error.contains("of the style fifo"));

    fifo.admin().remove();
    awaitRows(0);
    assertThat(ready(orders)).containsExactly("a", "b");
  }

  @Test
  void aRowThatCannotBeReadHoldsUpOnlyItsGroup() throws SQLException {
    commit(
        connection -> {
          producer.push(connection, orders, "before", GROUP);
          producer.push(connection, orders, "newer", GROUP);
          producer.push(connection, orders, "after", GROUP);
          producer.pushAll(connection, orders, List.of("unknown option", "broken", "free"));
        });
    List<String> ids = column("id");
    execute("UPDATE sluice_outbox SET version = 2 WHERE id = " + ids.get(1));
    execute(
        "UPDATE sluice_outbox SET options = '{\"%s\":1}' WHERE id = %s"
            .formatted("x".repeat(2000), ids.get(3)));
    execute("UPDATE sluice_outbox SET options = '{' WHERE id = " + ids.get(4));

    Outbox older = startRelay();
    awaitRows(4);
    older.close();

    assertThat(work(orders)).containsExactly("before", "free");
    assertThat(column("last_error"))
        .satisfiesExactly(
            error -> assertThat(error).contains("version 2", "upgrade Sluice"),
            error -> assertThat(error).isNull(),
            error -> assertThat(error).startsWith("The row has the option").hasSize(1000),
            error -> assertThat(error).contains("not valid JSON"));

    execute("UPDATE sluice_outbox SET version = 1");
    startRelay();
    awaitRows(2);
    assertThat(work(orders)).containsExactly("newer", "after");
  }
}
