package dev.sluice.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.RedisAccessException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.core.spi.Link;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.RedisClient;

@ExtendWith(RedisExtension.class)
class RedisTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "127.0.0.1:1",
        "http://:secret@127.0.0.1:1",
        "redis://:secret",
        "redis://u:secret@127.0.0.1:99999",
        "redis://:secret@127.0.0.1:1/x",
        "redis://:secret%@127.0.0.1:1",
        "redis://:a?secret@127.0.0.1:1",
        "redis://:secret@127.0.0.1:1,127.0.0.1:2",
        "redis://:secret@127.0.0.1:1?verifyCertificate=false",
        "rediss://:secret@127.0.0.1:1?verifyCertificate=no",
        "rediss://127.0.0.1:1?caFile=no-such-secret",
        "rediss://:secret@127.0.0.1:1?caFile=pom.xml",
        "redis+sentinel://:secret@127.0.0.1:1"
      })
  void aBadUrlIsRefusedWithoutItsPassword(String url) {
    assertThatThrownBy(() -> Redis.builder(url))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("Bad Redis URL")
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @Test
  void userPasswordAndDatabaseComeFromTheUrl() {
    try (RedisServer server = RedisServer.start("--requirepass", "p@ss/+ word")) {
      server.command("ACL", "SETUSER", "app", "on", ">other", "~*", "&*", "+@all", "-info");
      String at = "@" + server.address();
      try (Redis redis = Redis.connect("redis://:p@ss/+%20word" + at + "/3")) {
        assertThat(redis.toString()).isEqualTo("Redis at " + server.address());
        assertThat((String) server.command("CLIENT", "LIST")).contains("db=3");
        assertThat(redis.server().mayEvict()).isFalse();
      }
      try (Redis redis = Redis.connect("redis://app:other" + at)) {
        assertThat(redis.server().detailed()).isFalse();
      }
      assertThatThrownBy(() -> Redis.connect("redis://:wrong-secret" + at))
          .isInstanceOf(RedisAccessException.class)
          .hasMessageContaining("refused")
          .hasMessageNotContaining("secret");
      assertThatThrownBy(() -> Redis.connect(server.url()))
          .isInstanceOf(RedisAccessException.class)
          .hasMessageContaining("needs a password");
    }
  }

  @Test
  void aBuilderThatIsChangedLeavesItsEarlierConnectionAlone(RedisServer server) {
    Redis.Builder builder = Redis.builder(server.url()).database(1);
    try (Redis redis = builder.connect()) {
      builder.database(2);
      server.command("CLIENT", "KILL", "TYPE", "normal");

      assertThat(Queues.of(redis).names()).isEmpty();
      assertThat((String) server.command("CLIENT", "LIST")).contains("db=1").doesNotContain("db=2");
    }
  }

  @Test
  void aRedisThatIsDownFailsAtConnect(RedisServer server) {
    server.stop();
    assertThatThrownBy(() -> Redis.connect(server.url()))
        .isInstanceOf(RedisUnavailableException.class)
        .hasMessage("Can't reach Redis at " + server.address() + ": Connection refused");
  }

  @Test
  void theCallersClientCarriesScriptsAndMessagesAndStaysOpen(RedisServer server) {
    try (RedisClient client = RedisClient.create(URI.create(server.url()))) {
      List<String> messages = new CopyOnWriteArrayList<>();
      try (Redis redis = Redis.builder(client).connect()) {
        assertThat(redis.server().version()).matches("(Redis|Valkey) \\d.*");
        Link.of(redis).subscribe("news", messages::add);
        await().until(() -> messages.contains(""));
        client.publish("news", "hello");
        await().until(() -> messages.contains("hello"));
      }
      await().until(() -> server.command("PUBSUB", "CHANNELS").equals(List.of()));
      assertThat(client.ping()).isEqualTo("PONG");
      assertThatThrownBy(() -> Redis.builder(client).poolSize(2))
          .hasMessageContaining("your own Jedis client");
    }
  }

  @Test
  void aSubscriptionComesBackAndSaysThatItMayHaveMissedSomething(RedisServer server) {
    List<String> messages = new CopyOnWriteArrayList<>();
    try (Redis redis = Redis.connect(server.url())) {
      Link.of(redis)
          .subscribe(
              "news",
              message -> {
                throw new IllegalStateException("a broken neighbour");
              });
      Link.of(redis).subscribe("news", messages::add);
      await().until(() -> !messages.isEmpty());
      server.stop();
      await().until(() -> !server.isRunning());
      messages.clear();
      server.restart();
      await().until(() -> messages.contains(""));
      server.command("PUBLISH", "news", "back");
      await().until(() -> messages.contains("back"));
    }
  }

  @Test
  void anEvictingPolicyIsReported() {
    try (RedisServer server = RedisServer.start("--maxmemory-policy", "allkeys-lru");
        Redis redis = Redis.connect(server.url())) {
      assertThat(redis.server().mayEvict()).isTrue();
    }
  }
}
