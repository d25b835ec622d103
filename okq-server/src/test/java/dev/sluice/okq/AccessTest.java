package dev.sluice.okq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisProtocol;

class AccessTest extends ServerFixture {
  @Test
  void answersTheGreetingsOfRedisClients() {
    assertThat(call("CLIENT SETINFO LIB-NAME x")).isEqualTo("OK");
    assertThat(call("CLIENT SETNAME me")).isEqualTo("OK");
    assertThat(call("CLIENT GETNAME")).isEqualTo("me");
    assertThat(call("COMMAND DOCS")).isEqualTo(List.of());
    assertThat(call("SELECT 0")).isEqualTo("OK");
    assertThat(call("INFO")).asString().contains("loading:0");
    assertThat(call("HELLO 4")).asString().startsWith("NOPROTO");
    assertThat(call("HELLO 2")).asString().contains("proto, 2");
  }

  @Test
  void nilFollowsTheProtocolThatWasChosenBeforeTheCommand() throws IOException {
    RawClient raw = raw().send("QRPOP q", "HELLO 3", "QRPOP q", "QUIT", "PING");
    assertThat(raw.lines(30)).startsWith("$-1", "%7").endsWith("_", "+OK", null);
  }

  @Test
  void jedisConnectsWithAPasswordInEitherProtocol() {
    serve(builder -> builder.password("secret"));
    for (RedisProtocol protocol : RedisProtocol.values()) {
      try (Jedis jedis =
          new Jedis(
              new HostAndPort("127.0.0.1", server.port()),
              DefaultJedisClientConfig.builder()
                  .protocol(protocol)
                  .password("secret")
                  .timeoutMillis(30_000)
                  .build())) {
        assertThat(call(jedis, "QRPOP q")).isNull();
      }
    }
  }

  @Test
  void nothingRunsBeforeTheRightPassword() throws IOException {
    serve(builder -> builder.password("secret"));
    RawClient raw = raw();
    raw.send(
        "QLPUSH q a x",
        "AUTH wrong",
        "AUTH root secret",
        "HELLO 2",
        "HELLO 2 AUTH default wrong",
        "QLPUSH q b " + "x".repeat(5000),
        "AUTH secret",
        "QLPUSH q c " + "x".repeat(5000));
    assertThat(raw.lines(8))
        .map(line -> line.split(" ", -1)[0])
        .containsExactly(
            "-NOAUTH", "-WRONGPASS", "-WRONGPASS", "-NOAUTH", "-WRONGPASS", "-ERR", "+OK", "+OK");
    client.auth("secret");
    assertThat(drain("q")).containsExactly("c");
  }

  @Test
  void aClientThatNeverAuthenticatesIsDisconnected() throws IOException {
    serve(builder -> builder.password("secret").stallTimeout(Duration.ofMillis(100)));
    assertThat(raw().line()).isNull();
  }

  // Only the address is worked out here: nothing is bound.
  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1"})
  void anAddressBeyondLoopbackNeedsAPasswordOrAnOptOut(String host) {
    assertThatThrownBy(OkqServer.on(redis).host(host)::address)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("set a password");
    assertThat(OkqServer.on(redis).host(host).password("secret").address().getPort())
        .isEqualTo(4777);
    assertThat(OkqServer.on(redis).host(host).allowUnauthenticated().address().getPort())
        .isEqualTo(4777);
  }

  @Test
  void aPortInUseIsNamed() {
    assertThatThrownBy(OkqServer.on(redis).port(server.port())::start)
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("can't listen on 127.0.0.1 port " + server.port(), "in use");
  }

  @Test
  void connectionsAreBounded() throws IOException {
    serve(builder -> builder.maxConnections(1));
    call("PING");
    assertThat(raw().send("PING").lines(2))
        .containsExactly("-ERR max number of clients reached", null);
    client.close();
    await().until(() -> raw().send("PING").line().equals("+PONG"));
  }
}
