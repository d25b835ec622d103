package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.action.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

class ServeOkqTest extends CommandTestBase {
  private static final int PUSHES = 20_000;

  @Test
  void bufferedPushesAreStoredBeforeTheEmbeddedRedisStops() {
    environment.remove(Connection.URL_VARIABLE);
    String[] serve = {"serve", "--port", "0", "--okq-port", "0", "--data", directory.toString()};
    try (Run first = sluice(serve);
        Jedis client = clientOf(first);
        Pipeline pipeline = client.pipelined()) {
      for (int i = 0; i < PUSHES; i++) {
        pipeline.sendCommand(() -> "QLPUSH".getBytes(UTF_8), "q", "id" + i, "body", "NOBLOCK");
      }
      pipeline.sync();
      first.signal();
      first.succeeds();
    }
    try (Run second = sluice(serve)) {
      second.awaitOutput("Ctrl-C");
      assertThat(sluice("stats", "--json").json().get(0).get("ready").asInt()).isEqualTo(PUSHES);
    }
  }

  @Test
  void thePasswordComesFromAFileOrElseTheEnvironment() throws IOException {
    environment.put("SLUICE_OKQ_PASSWORD", "from-variable");
    Path file = Files.writeString(directory.resolve("secret"), "from-file\n");
    try (Run serve = sluice("serve", "--port", "0", "--okq-port", "0");
        Jedis client = clientOf(serve)) {
      assertThatThrownBy(client::ping).hasMessageContaining("NOAUTH");
      assertThat(client.auth("from-variable")).isEqualTo("OK");
    }
    try (Run serve =
            sluice(
                "serve", "--port", "0", "--okq-port", "0", "--okq-password-file", file.toString());
        Jedis client = clientOf(serve)) {
      assertThatThrownBy(() -> client.auth("from-variable")).hasMessageContaining("WRONGPASS");
      assertThat(client.auth("from-file")).isEqualTo("OK");
    }
  }

  @Test
  void refusesToStartInOneLine() throws IOException {
    // No machine has this address, which is reserved for documentation.
    assertThat(
            sluice("serve", "--port", "0", "--okq-port", "0", "--okq-host", "192.0.2.1")
                .failsWith(2))
        .contains("--okq-allow-unauthenticated");
    assertThat(sluice("serve", "--port", "0", "--okq-host", "127.0.0.1").failsWith(2))
        .contains("--okq-port");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String port = String.valueOf(taken.getLocalPort());
      assertThat(sluice("serve", "--port", "0", "--okq-port", port).failsWith(1))
          .contains(port, "in use", "--okq-port");
    }
  }

  private static Jedis clientOf(Run serve) {
    serve.awaitOutput("Ctrl-C");
    String port =
        Pattern.compile("okq: +127.0.0.1:(\\d+)")
            .matcher(serve.out())
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
    return new Jedis("127.0.0.1", Integer.parseInt(port), 30_000);
  }
}
