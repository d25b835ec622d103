package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.cli.action.Connection;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ServeTest extends CommandTestBase {
  private final HttpClient http = HttpClient.newHttpClient();

  @Test
  void servesTheNamedRedisBehindItsGuards() throws Exception {
    bury("q", "dead", "why");
    Path secret = Files.writeString(directory.resolve("secret"), "hunter2\r\n");
    String login = "Basic " + Base64.getEncoder().encodeToString("ops:hunter2".getBytes(UTF_8));
    try (Run serve =
        sluice(
            "serve",
            "--port",
            "0",
            "--path-prefix",
            "/queues",
            "--user",
            "ops",
            "--password-file",
            secret.toString(),
            "--read-only")) {
      String url = dashboardOf(serve);
      HttpRequest.Builder list = HttpRequest.newBuilder(URI.create(url + "/api/queues"));
      HttpRequest.Builder requeue =
          HttpRequest.newBuilder(URI.create(url + "/api/queues/q/requeue"))
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString("{\"state\":\"dead\"}"));

      assertThat(url).endsWith("/queues");
      assertThat(send(list).statusCode()).isEqualTo(401);
      assertThat(
              Run.parse(send(list.header("Authorization", login)).body()).findValuesAsText("name"))
          .containsExactly("q");
      assertThat(send(requeue.header("Authorization", login)).statusCode()).isEqualTo(403);
      serve.signal();
      assertThat(serve.succeeds()).doesNotContain("hunter2");
    }
  }

  @Test
  void refusesToStartInOneLine() throws IOException {
    assertThat(sluice("serve", "--port", "0", "--host", "0.0.0.0").failsWith(2))
        .contains("--allow-unauthenticated");
    assertThat(sluice("serve", "--port", "0", "--user", "ops").failsWith(2))
        .contains("SLUICE_DASHBOARD_PASSWORD");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String port = String.valueOf(taken.getLocalPort());
      assertThat(sluice("serve", "--port", port).failsWith(1)).contains(port, "in use", "--port");

      environment.remove(Connection.URL_VARIABLE);
      environment.put(Connection.PORT_VARIABLE, port);
      assertThat(sluice("serve", "--port", "0", "--data", directory.toString()).failsWith(1))
          .contains(port, "in use", "--redis");
    }
  }

  @Test
  void theDemoRunsEveryStyleAndItsStuckItemsFinishOnceRequeued() {
    try (Run demo = sluice("demo", "--port", "0")) {
      dashboardOf(demo);
      String url = find(demo, "--redis (\\S+)");
      try (Redis own = Redis.connect(url)) {
        Queues all = Queues.of(own);
        assertThat(all.stats()).extracting(QueueStats::style).containsAll(queues.styles());
        await()
            .atMost(PATIENCE)
            .untilAsserted(
                () -> assertThat(all.stats()).allMatch(stats -> stats.totals().acked() > 0));

        List<QueueStats> troubled =
            all.stats().stream().filter(stats -> heldByHung(stats) > 0).toList();
        assertThat(troubled)
            .hasSizeGreaterThan(2)
            .allMatch(stats -> stats.stuck() >= 3 && stats.dead() >= 2);
        for (QueueStats stats : troubled) {
          QueueAdmin queue = all.admin(stats.name());
          List<String> stuck = new ArrayList<>();
          queue.forEach(
              Selection.of(State.STUCK).heldBy(stats.name() + "-hung"),
              item -> stuck.add(new String(item.payload(), UTF_8)));
          assertThat(stuck).hasSize(3);

          sluice("requeue", stats.name(), "--state", "stuck", "--redis", url).succeeds();

          await()
              .atMost(PATIENCE)
              .untilAsserted(
                  () ->
                      assertThat(
                              sluice("peek", stats.name(), "--json", "-n", "1000", "--redis", url)
                                  .json()
                                  .findValuesAsText("payload"))
                          .doesNotContainAnyElementsOf(stuck));
        }
      }
      demo.signal();
      demo.succeeds();
    }
    assertThat(queues.names()).as("the Redis in the environment").isEmpty();
  }

  private static long heldByHung(QueueStats stats) {
    return stats.holders().stream().filter(holder -> holder.consumer().endsWith("-hung")).count();
  }

  static String dashboardOf(Run run) {
    run.awaitOutput("Ctrl-C");
    return find(run, "Dashboard: (\\S+?)/?\\n");
  }

  private static String find(Run run, String pattern) {
    return Pattern.compile(pattern).matcher(run.out()).results().findFirst().orElseThrow().group(1);
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
