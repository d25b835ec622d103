package dev.sluice.system.fault.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Codec;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.core.Redis;
import dev.sluice.core.internal.Threads;
import dev.sluice.databases.Database;
import dev.sluice.databases.WatchedDataSource;
import dev.sluice.outbox.Outbox;
import dev.sluice.outbox.OutboxException;
import dev.sluice.reliable.ReliableQueue;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;

/**
 * The main class of the producers and relays. Arguments: role, JDBC URL, Redis URL, the process's
 * number, and the pause between transactions.
 */
public final class OutboxNode {
  enum Role {
    PRODUCER,
    /** Reads a {@link Stop} from standard input, stops there, and goes on at the next line. */
    RELAY,
    RELAY_THAT_DELETES_FIRST,
    RELAY_WITHOUT_A_GUARD
  }

  /** The moments of a relay's round at which a fault does most harm. */
  enum Stop {
    AFTER_READ,
    BEFORE_DELETE,
    AFTER_DELETE
  }

  static final String QUEUE = "orders";
  static final String READY = "ready";
  static final String STOPPED = "stopped";
  static final String GO_ON = "go on";
  static final String ENDED = "ended";
  static final Duration AFTER_FAILURE = Duration.ofMillis(100);
  private static final int PRODUCER_THREADS = 2;

  private OutboxNode() {}

  public static void main(String[] arguments) {
    System.setProperty("org.slf4j.simpleLogger.log.com.zaxxer", "error");
    Role role = Role.valueOf(arguments[0]);
    DataSource pool = Database.pool(arguments[1], 4);
    Redis redis = Redis.builder(arguments[2]).connectLater();
    Queue<String> queue = ReliableQueue.open(redis, QUEUE, Codec.string());
    Stops stops = new Stops();
    DataSource watched = WatchedDataSource.of(pool, stops);
    switch (role) {
      case PRODUCER -> {
        Outbox outbox = Outbox.on(pool, redis).withoutRelay().start();
        for (int i = 0; i < PRODUCER_THREADS; i++) {
          long group = Long.parseLong(arguments[3]) * PRODUCER_THREADS + i;
          new Thread(() -> produce(pool, outbox, queue, group, Duration.parse(arguments[4])))
              .start();
        }
      }
      case RELAY -> Outbox.on(watched, redis).pollInterval(Duration.ofMillis(20)).start();
      default ->
          new Thread(new FlawedRelay(watched, queue, role == Role.RELAY_THAT_DELETES_FIRST))
              .start();
    }
    System.out.println(READY);
    new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().forEach(stops::obey);
  }

  /** Stores an order and its job in each transaction, and goes on to the next whatever happens. */
  private static void produce(
      DataSource pool, Outbox outbox, Queue<String> queue, long group, Duration pause) {
    for (long order = group * Ledger.ORDERS_PER_GROUP; Threads.sleep(pause); order++) {
      try (Connection connection = pool.getConnection();
          PreparedStatement insert = connection.prepareStatement("INSERT INTO orders VALUES (?)")) {
        connection.setAutoCommit(false);
        insert.setLong(1, order);
        insert.executeUpdate();
        PushOptions plain = PushOptions.defaults();
        PushOptions options = Ledger.isInGroup(order) ? plain.withGroup("g" + group) : plain;
        outbox.push(connection, queue, Long.toString(order), options);
        if (Ledger.isRolledBack(order)) {
          connection.rollback();
        } else {
          connection.commit();
        }
        System.out.println(ENDED + " " + order);
      } catch (SQLException | OutboxException e) {
        Threads.sleep(AFTER_FAILURE);
      }
    }
  }

  private static final class Stops implements WatchedDataSource.Watcher {
    private final AtomicReference<Stop> next = new AtomicReference<>();
    private final Semaphore goOn = new Semaphore(0);

    void obey(String line) {
      if (line.equals(GO_ON)) {
        goOn.release();
      } else {
        next.set(Stop.valueOf(line));
      }
    }

    @Override
    public void before(String sql) {
      stopIf(sql.startsWith("DELETE"), Stop.BEFORE_DELETE);
    }

    @Override
    public void after(String sql) {
      stopIf(sql.startsWith("SELECT id,"), Stop.AFTER_READ);
      stopIf(sql.startsWith("DELETE"), Stop.AFTER_DELETE);
    }

    private void stopIf(boolean isThere, Stop stop) {
      if (isThere && next.compareAndSet(stop, null)) {
        System.out.println(STOPPED);
        goOn.acquireUninterruptibly();
      }
    }
  }
}
