package dev.sluice.benchmarks.scenario.outbox;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.databases.Database;
import dev.sluice.databases.PostgresServer;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.support.TransactionTemplate;

/** An application's PostgreSQL, whose transactions under Spring each store one order. */
final class Shop {
  private static final int CONNECTIONS = 48;

  private final HikariDataSource pool;
  private final JdbcTemplate jdbc;
  private final TransactionTemplate transactions;

  Shop(Bench bench) {
    pool = bench.keep(Database.pool(bench.keep(PostgresServer.start()).url(), CONNECTIONS));
    pool.setMinimumIdle(CONNECTIONS);
    jdbc = new JdbcTemplate(pool);
    transactions = new TransactionTemplate(new DataSourceTransactionManager(pool));
    jdbc.execute("CREATE TABLE orders (id BIGSERIAL PRIMARY KEY, details BYTEA NOT NULL)");
    bench.uses(
        "PostgreSQL "
            + jdbc.queryForObject(
                "SELECT split_part(current_setting('server_version'), ' ', 1)", String.class));
  }

  DataSource pool() {
    return pool;
  }

  /** Gives a library the connection of the thread's transaction. */
  DataSource inTransaction() {
    return new TransactionAwareDataSourceProxy(pool);
  }

  /** Stores an order, does something more in the same transaction, and commits. */
  void order(byte[] details, Runnable more) {
    transactions.executeWithoutResult(
        status -> {
          jdbc.update("INSERT INTO orders (details) VALUES (?)", (Object) details);
          more.run();
        });
  }

  void execute(String sql) {
    jdbc.execute(sql);
  }

  long count(String rows) {
    return requireNonNull(jdbc.queryForObject("SELECT COUNT(*) FROM " + rows, Long.class));
  }
}
