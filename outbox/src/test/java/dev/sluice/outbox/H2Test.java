package dev.sluice.outbox;

import dev.sluice.databases.Database;
import org.junit.jupiter.api.Nested;

class H2Test {
  @Nested
  class Transactions extends TransactionsContract {
    Transactions() {
      super(Database.h2());
    }
  }

  @Nested
  class Relays extends RelayContract {
    Relays() {
      super(Database.h2());
    }
  }
}
