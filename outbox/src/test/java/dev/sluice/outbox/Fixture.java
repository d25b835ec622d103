package dev.sluice.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Redis;
import dev.sluice.databases.Database;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** A Redis, an empty outbox table, and an outbox that only inserts. A test starts its relays. */
@ExtendWith(RedisExtension.class)
abstract class Fixture {
  interface Transaction {
    void run(Connection connection) throws SQLException;
  }

  private final Database database;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  RedisServer server;
  Redis redis;
  HikariDataSource dataSource;
  ReliableQueue<String> orders;
  Outbox producer;

  Fixture(Database database) {
    this.database = database;
  }

  @BeforeEach
  void open(RedisServer server) throws SQLException {
    this.server = server;
    redis = closing(Redis.connect(server.url()));
    dataSource = newPool();
    execute("DROP TABLE IF EXISTS sluice_outbox");
    orders = queue("orders");
    producer = Outbox.on(dataSource, redis).createTable().withoutRelay().start();
  }

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  <C extends AutoCloseable> C closing(C resource) {
    opened.push(resource);
    return resource;
  }

  HikariDataSource newPool() {
    return closing(Database.pool(database.url(), 10));
  }

  ReliableQueue<String> queue(String name) {
    return ReliableQueue.open(redis, name, Codec.string());
  }

  Outbox startRelay() {
    return startRelay(dataSource);
  }

  Outbox startRelay(DataSource through) {
    return closing(Outbox.on(through, redis).pollInterval(Duration.ofMillis(20)).start());
  }

  Connection begin() throws SQLException {
    Connection connection = dataSource.getConnection();
    connection.setAutoCommit(false);
    return connection;
  }

  void commit(Transaction transaction) throws SQLException {
    try (Connection connection = begin()) {
      transaction.run(connection);
      connection.commit();
    }
  }

  void commit(Queue<String> queue, String... payloads) throws SQLException {
    commit(connection -> producer.pushAll(connection, queue, List.of(payloads)));
  }

  void execute(String sql) throws SQLException {
    try (Connection connection = dataSource.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  List<String> column(String name) throws SQLException {
    try (Connection connection = dataSource.getConnection();
        Statement statement = connection.createStatement();
        ResultSet result =
            statement.executeQuery("SELECT " + name + " FROM sluice_outbox ORDER BY id")) {
      List<String> values = new ArrayList<>();
      while (result.next()) {
        values.add(result.getString(1));
      }
      return values;
    }
  }

  void awaitRows(long count) {
    eventually().until(() -> producer.backlog().rows(), rows -> rows == count);
  }

  long rememberedRows() {
    return (Long) server.command("ZCARD", "{orders}:outbox-rows");
  }

  static List<String> ready(Queue<?> queue) {
    List<String> payloads = new ArrayList<>();
    queue
        .admin()
        .forEach(
            Selection.of(State.READY), item -> payloads.add(new String(item.payload(), UTF_8)));
    return payloads;
  }

  /** Runs the jobs that are ready, and returns their payloads in that order. */
  static List<String> work(Queue<String> queue) {
    List<String> payloads = new ArrayList<>();
    for (var job = queue.poll(); job.isPresent(); job = queue.poll()) {
      payloads.add(job.get().payload());
      job.get().ack();
    }
    return payloads;
  }

  static long pushed(Queue<?> queue) {
    return queue.admin().stats().totals().pushed();
  }

  static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofSeconds(90)).pollInterval(Duration.ofMillis(5));
  }
}
