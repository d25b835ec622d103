package dev.sluice.system.fault.harness;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The harness at full size. It runs only when it is named: see docs/guarantees.md. */
@Timeout(value = 1, unit = TimeUnit.HOURS)
class LongRun {
  @Test
  void oneServer() {
    run(Servers.Kind.ONE_SERVER);
  }

  @Test
  void cluster() {
    run(Servers.Kind.CLUSTER);
  }

  private static void run(Servers.Kind servers) {
    HarnessTest.assertSound(
        Setup.of(servers, 2),
        Integer.getInteger("items", 1_000_000),
        Integer.getInteger("faults", 8 * Fault.values().length));
  }
}
