package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.api.tenants.Tenants;
import org.junit.jupiter.api.Test;

/** The example of the page on tenants. */
class TenantExamplesTest extends QueueFixture {
  @Test
  void limitsForAllAndForOne() {
    Queue<String> imports = queue;
    // docs:start tenants
    imports.push("customers.csv", PushOptions.defaults().withTenant("shop-17"));

    Tenants tenants = imports.admin().tenants();
    tenants.setLimits(TenantLimits.none().withMaxInFlight(5).withMaxDepth(100_000));
    tenants.setLimits("shop-17", TenantLimits.none().withWeight(3).withMaxInFlight(20));
    // docs:end

    assertThat(tenants.stats("shop-17").limits())
        .isEqualTo(TenantLimits.none().withWeight(3).withMaxInFlight(20).withMaxDepth(100_000));
    assertThat(next().tenant()).contains("shop-17");
  }
}
