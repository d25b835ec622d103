package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.boot.test.context.SpringBootTest.WebEnvironment.RANDOM_PORT;

import dev.sluice.api.Queue;
import dev.sluice.spring.NamedQueue;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** One running shop for all tests, each of which has its own orders. */
@SpringBootTest(
    webEnvironment = RANDOM_PORT,
    properties = {"SHOP_PASSWORD=" + ShopTestBase.PASSWORD, "SHOP_KEY=AAAAAAAAAAAAAAAAAAAAAA=="})
abstract class ShopTestBase {
  static final String PASSWORD = "only-for-tests";

  // docs:start spring-test
  private static final RedisServer REDIS = RedisServer.start();

  @DynamicPropertySource
  static void useOwnRedis(DynamicPropertyRegistry properties) {
    properties.add("spring.data.redis.url", REDIS::url);
  }

  @Autowired
  @NamedQueue("orders")
  Queue<OrderJob> jobs;

  // docs:end

  @Autowired JdbcClient database;
  @Autowired Orders orders;
  @LocalServerPort int port;

  String origin() {
    return "http://127.0.0.1:" + port;
  }

  Visitor visitor() {
    return new Visitor(origin());
  }

  void order(String id, String country, String card, String sku, int quantity) {
    String order =
        "{'id':'%s','email':'%s@example.com','country':'%s','card':'%s','sku':'%s','quantity':%d}"
            .formatted(id, id, country, card, sku, quantity);
    assertThat(visitor().post("/orders", order).statusCode()).isEqualTo(202);
  }

  void awaitStatus(String id, Orders.Status status) {
    await().untilAsserted(() -> assertThat(orders.status(id)).contains(status));
  }

  static ConditionFactory await() {
    return Awaitility.await().pollInterval(Duration.ofMillis(20)).atMost(Duration.ofMinutes(1));
  }
}
