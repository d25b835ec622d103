package dev.sluice.system.fault.outbox;

import dev.sluice.databases.MariaDbServer;
import dev.sluice.databases.PostgresServer;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The outbox's harness at full size. It runs only when it is named: see docs/outbox.md. */
@Timeout(value = 1, unit = TimeUnit.HOURS)
class OutboxRun {
  private static final int TRANSACTIONS = Integer.getInteger("items", 100_000);
  private static final int FAULTS_OF_EACH_KIND = 3;

  @Test
  void postgresql() throws SQLException {
    OutboxHarnessTest.assertSound(PostgresServer.start(), TRANSACTIONS, FAULTS_OF_EACH_KIND);
  }

  @Test
  void mariadb() throws SQLException {
    OutboxHarnessTest.assertSound(MariaDbServer.start(), TRANSACTIONS, FAULTS_OF_EACH_KIND);
  }
}
