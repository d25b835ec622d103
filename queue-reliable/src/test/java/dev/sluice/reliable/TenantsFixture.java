package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.api.tenants.Tenants;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** The moves that the tests of tenants share. */
abstract class TenantsFixture extends QueueFixture {
  static final TenantLimits NONE = TenantLimits.none();
  static final Duration HOUR = Duration.ofHours(1);

  Tenants tenants;

  @BeforeEach
  void findTenants() {
    tenants = admin.tenants();
  }

  static PushOptions of(String tenant) {
    return tenant.isEmpty() ? PLAIN : PLAIN.withTenant(tenant);
  }

  void push(String tenant, int count) {
    queue.pushAll(numbers(count).stream().map(number -> tenant + number).toList(), of(tenant));
  }

  List<String> claim(int most) throws InterruptedException {
    return queue.pull(most, Duration.ZERO).stream().map(Delivery::payload).toList();
  }

  void assertNoTenantIsLeft() {
    assertNothingIsLeft();
    assertThat((List<?>) server.command("HKEYS", "{q}:meta"))
        .map(String::valueOf)
        .noneMatch(field -> field.startsWith("tenant"));
  }

  /** Claims as a worker that is already running a job, and so takes no suspect. */
  Exchange.Result claimNoSuspect(int most) {
    return Link.of(redis)
        .retrying(
            call ->
                Store.of(queue)
                    .exchange(
                        new Exchange(
                            call,
                            "c",
                            List.of(),
                            List.of(),
                            most,
                            LONG,
                            true,
                            /* acceptsSuspect= */ false,
                            5)));
  }

  void awaitRedisTime(Duration later) {
    Instant end = redisTime().plus(later).plusMillis(2);
    await().until(() -> redisTime().isAfter(end));
  }
}
