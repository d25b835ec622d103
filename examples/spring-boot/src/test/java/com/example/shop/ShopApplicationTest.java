package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobState;
import dev.sluice.core.Queues;
import dev.sluice.outbox.Outbox;
import dev.sluice.testkit.QueueTester;
import java.math.BigDecimal;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.transaction.support.TransactionTemplate;

class ShopApplicationTest extends ShopTestBase {
  @Autowired Queues queues;
  @Autowired StringRedisTemplate cache;
  @Autowired TransactionTemplate transactions;
  @Autowired Outbox outbox;

  @Test
  void anOrderIsPaidInvoicedShippedAndReported() {
    order("paid", "FR", "good", "tea", 3);

    awaitMail("paid", "We have received 7.50 for order paid", "Order paid is on its way with Post");
    assertThat(visitor().get("/orders/paid").body()).isEqualTo("\"SHIPPED\"");
    Visitor clerk = visitor().signIn("clerk");
    assertThat(clerk.get("/staff/sales/FR").body()).isEqualTo("{\"orders\":1,\"revenue\":7.50}");
    assertThat(clerk.get("/actuator/metrics/sluice.items.pushed").body()).contains("shop:orders");
    assertThat(clerk.get("/actuator/health").body()).contains("\"orders\":\"claiming\"");
  }

  @Test
  void aDeclinedCardIsRolledBackAndCancelsTheOrder() {
    order("declined", "DE", "declined", "pot", 1);

    awaitMail("declined", "Order declined is cancelled: Your card could not be charged");
    awaitStatus("declined", Orders.Status.CANCELLED);
    assertThat(product("stock", "pot")).isEqualTo(1);
    assertThat(QueueTester.of(jobs).items(State.DEAD))
        .filteredOn(item -> item.failure().error().contains("The card was declined"))
        .singleElement()
        .satisfies(item -> assertThat(item.options().headers()).containsEntry("order", "declined"));
  }

  @Test
  void aJobGoesWithItsTransaction() throws InterruptedException {
    String id =
        transactions.execute(
            status -> {
              status.setRollbackOnly();
              return jobs.push(new OrderJob.ReserveStock("rolled back"));
            });

    assertThat(outbox.awaitRelayed(jobs, Duration.ofMinutes(1))).isTrue();
    assertThat(jobs.status(id).state()).isEqualTo(JobState.UNKNOWN);
  }

  @Test
  void anOrderForMoreThanThereIsIsCancelled() {
    order("greedy", "DE", "good", "pot", 2);

    awaitMail("greedy", "Order greedy is cancelled: We have run out");
  }

  @Test
  void aPriceComesFromTheDatabaseIfTheCacheFails() {
    cache.delete("prices::tea");
    cache.opsForList().rightPush("prices::tea", "Redis refuses to read a list as a value");

    assertThat(visitor().get("/products/tea").body()).isEqualTo("2.50");
  }

  @Test
  void viewsAreCountedAndANewPriceReplacesTheCachedOne() {
    for (int i = 0; i < 5; i++) {
      assertThat(visitor().get("/products/cup").body()).isEqualTo("8.00");
    }
    await().until(() -> product("views", "cup") == 5 && cache.hasKey("prices::cup"));

    Visitor clerk = visitor().signIn("clerk");
    clerk.post("/staff/prices", "[{'sku':'cup','price':9}]", "X-CSRF-TOKEN", clerk.formToken());
    clerk.post("/staff/stock", "[{'sku':'cup','stock':7}]", "X-CSRF-TOKEN", clerk.formToken());

    await().until(() -> product("stock", "cup") == 7 && !cache.hasKey("prices::cup"));
    assertThat(visitor().get("/products/cup").body()).isEqualTo("9.00");
  }

  @Test
  void theNightlyJobCancelsWhatWasNeverPaid() {
    orders.add(new Order("old", "old@example.com", "DE", "good", "tea", 1), BigDecimal.ONE);
    database.sql("update orders set placed_at = '2020-01-01' where id = 'old'").update();

    queues
        .admin("shop.UnpaidOrders.cancelAfterADay")
        .schedules()
        .runNow("UnpaidOrders.cancelAfterADay");

    awaitMail("old", "Order old is cancelled: It was not paid in time");
  }

  private int product(String column, String sku) {
    return database
        .sql("select " + column + " from products where sku = ?")
        .param(sku)
        .query(Integer.class)
        .single();
  }

  private void awaitMail(String orderId, String... texts) {
    await()
        .untilAsserted(
            () ->
                assertThat(
                        database
                            .sql("select text from sent_mail where address = ?")
                            .param(orderId + "@example.com")
                            .query(String.class)
                            .list())
                    .containsExactlyInAnyOrder(texts));
  }
}
