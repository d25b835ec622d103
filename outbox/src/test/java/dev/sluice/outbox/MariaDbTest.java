package dev.sluice.outbox;

import dev.sluice.databases.Database;
import dev.sluice.databases.MariaDbServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIf;

@Tag("slow")
@EnabledIf("dev.sluice.databases.MariaDbServer#isInstalled")
class MariaDbTest {
  private static Database running;

  @BeforeAll
  static void start() {
    running = MariaDbServer.start();
  }

  @AfterAll
  static void stop() {
    running.close();
  }

  @Nested
  class Transactions extends TransactionsContract {
    Transactions() {
      super(running);
    }
  }

  @Nested
  class Relays extends RelayContract {
    Relays() {
      super(running);
    }
  }
}
