package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Queue;
import dev.sluice.core.Credentials;
import dev.sluice.core.CredentialsSupplier;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisSentinels;
import dev.sluice.testkit.RedisServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each kind of connection also shows that the core runs on the Jedis that this Boot brings. */
class ConnectionTest extends StarterTestBase {
  @Test
  void fallsBackOnHostPortUserPasswordAndDatabase() {
    try (RedisServer guarded = RedisServer.start("--requirepass", "other")) {
      guarded.command("ACL", "SETUSER", "app", "on", ">p@ss?%", "~*", "&*", "+@all");
      runsAnItem(
          springData(
              "host=127.0.0.1",
              "port=" + guarded.port(),
              "username=app",
              "password=p@ss?%",
              "database=3",
              "timeout=30s"));

      assertThat((String) guarded.command("INFO", "keyspace"))
          .contains("db3:")
          .doesNotContain("db0:");
    }
  }

  @Test
  void aBeanSuppliesThePassword() {
    try (RedisServer guarded = RedisServer.start("--requirepass", "token")) {
      runsAnItem(
          application(Sink.class)
              .withPropertyValues("sluice.redis.url=redis://" + guarded.address())
              .withBean(CredentialsSupplier.class, () -> () -> Credentials.password("token")));
    }
  }

  @Test
  @Tag("slow")
  void withConnectLaterTheApplicationStartsBeforeRedis() {
    server.stop();
    application(Sink.class)
        .withPropertyValues("sluice.redis.connect-later=true")
        .run(
            context -> {
              Queue<String> queue = context.getBean(QueueFactory.class).open("q", String.class);
              server.restart();
              queue.push("a");

              await().until(() -> queue.admin().stats().totals().acked() == 1);
            });
  }

  @Test
  void fallsBackOnTheUrl() {
    runsAnItem(springData("url=" + server.url() + "/2"));

    assertThat((String) server.command("INFO", "keyspace")).contains("db2:");
  }

  @Test
  void ourOwnUrlComesFirst() {
    runsAnItem(
        application(Sink.class).withPropertyValues("spring.data.redis.url=" + server.url() + "/2"));

    assertThat((String) server.command("INFO", "keyspace")).contains("db0:").doesNotContain("db2:");
  }

  @Test
  @Tag("slow")
  void fallsBackOnSentinel() {
    try (RedisSentinels sentinels = RedisSentinels.startWithSentinelPassword("secret")) {
      runsAnItem(
          springData(
              "sentinel.master=" + sentinels.masterName(),
              "sentinel.nodes=" + String.join(",", sentinels.addresses()),
              "sentinel.password=secret"));

      assertThat((Long) sentinels.primary().command("DBSIZE")).isPositive();
    }
  }

  @Test
  @Tag("slow")
  void fallsBackOnACluster() {
    try (RedisCluster cluster = RedisCluster.start()) {
      runsAnItem(springData("cluster.nodes=" + String.join(",", cluster.seeds())));

      assertThat(cluster.ownerOf("q").command("EXISTS", "{q}:meta")).isEqualTo(1L);
    }
  }

  @Test
  void neverSpeaksPlainTextWhenTlsIsAskedFor() {
    assertThat(failureOf(springData("url=" + server.url(), "ssl.enabled=true", "timeout=200ms")))
        .contains("RedisUnavailableException");
    assertThat(server.command("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void takesTheApplicationsOwnConnection() {
    runsAnItem(
        application(Sink.class)
            .withBean(Redis.class, () -> Redis.builder(server.url()).namespace("own").connect()));

    assertThat(server.command("EXISTS", "{own:q}:meta")).isEqualTo(1L);
  }
}
