package dev.sluice.system.fault.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.databases.DatabaseServer;
import dev.sluice.databases.PostgresServer;
import dev.sluice.system.fault.outbox.OutboxHarness.Fault;
import dev.sluice.system.fault.outbox.OutboxNode.Role;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIf;

@Tag("slow")
@Timeout(value = 5, unit = TimeUnit.MINUTES)
@EnabledIf("dev.sluice.databases.PostgresServer#isInstalled")
class OutboxHarnessTest {
  @Test
  void everyCommittedJobArrivesOnceThroughOneFaultOfEachKind() throws SQLException {
    assertSound(PostgresServer.start(), 2000, 1);
  }

  @Test
  void aRelayThatDeletesBeforeItPushesIsCaught() throws SQLException {
    assertThat(judge(Role.RELAY_THAT_DELETES_FIRST, Fault.KILL_RELAY_AFTER_DELETE).lost())
        .isPositive();
  }

  @Test
  void aRelayWithoutAGuardIsCaught() throws SQLException {
    assertThat(judge(Role.RELAY_WITHOUT_A_GUARD, Fault.KILL_RELAY_BEFORE_DELETE).pushedTwice())
        .isPositive();
  }

  @Test
  void aJobOfARolledBackOrderAndOneOutOfOrderAreCaught() {
    Ledger ledger = new Ledger();
    List.of(8L, 9L, 16L).forEach(ledger::ended);
    List.of(16L, 9L, 8L).forEach(ledger::ran);

    assertThat(ledger.judge(Set.of(8L, 16L), 3)).isEqualTo(new Ledger.Verdict(3, 1, 2, 0, 1, 0, 1));
  }

  static void assertSound(DatabaseServer database, int transactions, int faultsOfEachKind)
      throws SQLException {
    long seed = Long.getLong("seed", 1);
    List<Fault> faults = new ArrayList<>();
    Collections.nCopies(faultsOfEachKind, List.of(Fault.values())).forEach(faults::addAll);
    Collections.shuffle(faults, new Random(seed));
    try (OutboxHarness harness = new OutboxHarness(database, Role.RELAY, seed)) {
      Ledger.Verdict verdict = harness.run(transactions, faults);

      assertThat(verdict.violations()).as("%s", verdict).isZero();
      assertThat(verdict.committed())
          .isGreaterThanOrEqualTo(verdict.transactions() - verdict.rolledBack());
    }
  }

  private static Ledger.Verdict judge(Role relay, Fault fault) throws SQLException {
    try (OutboxHarness harness = new OutboxHarness(PostgresServer.start(), relay, 1)) {
      return harness.run(500, List.of(fault));
    }
  }
}
