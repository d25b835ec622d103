package dev.sluice.system.fault.outbox;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.databases.Database;
import dev.sluice.databases.DatabaseServer;
import dev.sluice.outbox.Outbox;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.system.ChildJvm;
import dev.sluice.system.fault.outbox.OutboxNode.Role;
import dev.sluice.system.fault.outbox.OutboxNode.Stop;
import dev.sluice.testkit.RedisServer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/**
 * Runs producers and relays as processes against a real database and a real Redis, injects faults,
 * and judges what the handlers got. Redis writes its append-only file before each reply.
 */
final class OutboxHarness implements AutoCloseable {
  enum Fault {
    KILL_PRODUCER,
    KILL_RELAY,
    KILL_RELAY_BEFORE_DELETE,
    KILL_RELAY_AFTER_DELETE,
    /** It goes on when another relay has deleted its rows, and Redis has forgotten them. */
    FREEZE_RELAY_AFTER_READ,
    KILL_REDIS,
    KILL_DATABASE
  }

  private static final int PRODUCERS = 2;

  private final DatabaseServer database;
  private final Role relayRole;
  private final Random random;
  private final RedisServer server =
      RedisServer.start("--appendonly", "yes", "--appendfsync", "no");
  private final Redis redis = Redis.connect(server.url());
  private final Queue<String> queue =
      ReliableQueue.open(
          redis,
          OutboxNode.QUEUE,
          Codec.string(),
          QueueOptions.defaults().withLease(Duration.ofSeconds(2)).withMaxLostLeases(1000));
  private final Ledger ledger = new Ledger();
  private final List<Member> producers = new ArrayList<>();
  private final List<Member> relays = new ArrayList<>();
  private int started;
  private Duration pause;

  OutboxHarness(DatabaseServer database, Role relayRole, long seed) {
    this.database = database;
    this.relayRole = relayRole;
    this.random = new Random(seed);
  }

  /** Spreads the faults over at least so many transactions. */
  Ledger.Verdict run(int transactions, List<Fault> faults) throws SQLException {
    // The producers of a short run leave most of the machine to the processes that are restarted.
    pause = Duration.ofMillis(transactions < 10_000 ? 10 : 1);
    createTables();
    Worker.on(queue).concurrency(16).start(job -> ledger.ran(Long.parseLong(job.payload())));
    for (int i = 0; i < (relayRole == Role.RELAY ? 2 : 1); i++) {
      relays.add(new Member(relayRole));
    }
    for (int i = 0; i < PRODUCERS; i++) {
      producers.add(new Member(Role.PRODUCER));
    }
    for (int i = 0; i < faults.size(); i++) {
      // Each fault meets work in progress, even if the last one took long.
      long share = (long) transactions * (i + 1) / (faults.size() + 1);
      awaitTransactions(Math.max(share, ledger.transactions() + 200));
      inject(faults.get(i));
      System.out.printf("%s, at %d transactions%n", faults.get(i), ledger.transactions());
    }
    awaitTransactions(Math.max(transactions, ledger.transactions() + 200));
    return finish();
  }

  @Override
  public void close() {
    try (database;
        server;
        redis) {
      producers.forEach(member -> member.jvm.close());
      relays.forEach(member -> member.jvm.close());
    }
  }

  private void inject(Fault fault) {
    Member relay = relays.get(random.nextInt(relays.size()));
    switch (fault) {
      case KILL_PRODUCER -> producers.get(random.nextInt(PRODUCERS)).killAndRestart();
      case KILL_RELAY -> relay.killAndRestart();
      case KILL_RELAY_BEFORE_DELETE -> {
        // Until the other relay goes on, the jobs get time to finish and give up their ids.
        List<Member> others = relays.stream().filter(other -> other != relay).toList();
        others.forEach(other -> other.stopAt(Stop.AFTER_READ));
        relay.stopAt(Stop.BEFORE_DELETE);
        awaitEmptyQueue();
        relay.killAndRestart();
        others.forEach(other -> other.jvm.send(OutboxNode.GO_ON));
      }
      case KILL_RELAY_AFTER_DELETE -> {
        relay.stopAt(Stop.AFTER_DELETE);
        relay.killAndRestart();
      }
      case FREEZE_RELAY_AFTER_READ -> {
        relay.stopAt(Stop.AFTER_READ);
        relay.jvm.freeze();
        awaitNextEpoch();
        awaitNextEpoch();
        relay.jvm.resume();
        relay.jvm.send(OutboxNode.GO_ON);
      }
      case KILL_REDIS -> {
        server.kill();
        awaitTransactions(ledger.transactions() + 500);
        server.restart();
      }
      case KILL_DATABASE -> database.restart();
    }
  }

  private Ledger.Verdict finish() throws SQLException {
    producers.forEach(member -> member.jvm.kill());
    eventually().until(() -> numbers("SELECT id FROM sluice_outbox LIMIT 1").isEmpty());
    Set<Long> committed = numbers("SELECT id FROM orders");
    // A commit that was under way may have ended since. And this relay pushes after its deletion.
    eventually().until(() -> numbers("SELECT id FROM sluice_outbox LIMIT 1").isEmpty());
    if (relayRole == Role.RELAY_THAT_DELETES_FIRST) {
      relays.get(0).stopAt(Stop.AFTER_READ);
    }
    awaitEmptyQueue();
    Ledger.Verdict verdict = ledger.judge(committed, queue.admin().stats().totals().pushed());
    System.out.printf(
        "%s; %s tokens left%n", verdict, server.command("ZCARD", "{orders}:outbox-rows"));
    return verdict;
  }

  private void createTables() throws SQLException {
    try (HikariDataSource pool = Database.pool(database.url(), 2);
        Outbox outbox = Outbox.on(pool, redis).createTable().withoutRelay().start();
        Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE TABLE orders (id BIGINT PRIMARY KEY)");
    }
  }

  private Set<Long> numbers(String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection(database.url());
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      Set<Long> numbers = new HashSet<>();
      while (result.next()) {
        numbers.add(result.getLong(1));
      }
      return numbers;
    }
  }

  private void awaitTransactions(long count) {
    eventually().until(() -> ledger.transactions() >= count);
  }

  private void awaitEmptyQueue() {
    eventually().ignoreExceptions().until(() -> queue.admin().stats().total() == 0);
  }

  private void awaitNextEpoch() {
    Object before = server.command("HGET", "{orders}:outbox-epoch", "epoch");
    eventually()
        .until(() -> !server.command("HGET", "{orders}:outbox-epoch", "epoch").equals(before));
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofMillis(20));
  }

  /** One producer or relay, across its restarts. */
  private final class Member {
    private final Role role;
    private final AtomicBoolean ready = new AtomicBoolean();
    private final AtomicBoolean stopped = new AtomicBoolean();
    private ChildJvm jvm;

    Member(Role role) {
      this.role = role;
      start();
    }

    void killAndRestart() {
      jvm.kill();
      start();
    }

    void stopAt(Stop stop) {
      stopped.set(false);
      jvm.send(stop.name());
      eventually().untilTrue(stopped);
    }

    private void start() {
      ready.set(false);
      String number = Integer.toString(started++);
      jvm =
          ChildJvm.streaming(
              this::heard,
              OutboxNode.class,
              role.name(),
              database.url(),
              server.url(),
              number,
              pause.toString());
      eventually().untilTrue(ready);
    }

    private void heard(String line) {
      if (line.startsWith(OutboxNode.ENDED)) {
        ledger.ended(Long.parseLong(line.substring(OutboxNode.ENDED.length() + 1)));
      } else if (line.equals(OutboxNode.READY)) {
        ready.set(true);
      } else if (line.equals(OutboxNode.STOPPED)) {
        stopped.set(true);
      }
    }
  }
}
