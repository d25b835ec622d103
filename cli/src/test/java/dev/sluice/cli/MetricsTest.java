package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.junit.jupiter.api.Test;

class MetricsTest extends CommandTestBase {
  @Test
  void serveShowsAQueueThatAppearsLaterWithItsNameAsText() throws IOException {
    try (Run serve = sluice("serve", "--port", "0")) {
      String url = ServeTest.dashboardOf(serve);
      sluice("push", "a\"b\\c", "payload").succeeds();

      String tags = "queue=\"a\\\"b\\\\c\",";
      assertThat(scrape(url).lines())
          .contains(
              "sluice_queue_items{" + tags + "state=\"ready\",style=\"reliable\"} 1.0",
              "sluice_queue_pushed_total{" + tags + "style=\"reliable\"} 1.0",
              "sluice_redis_up{prefix=\"\"} 1.0",
              "# TYPE sluice_queue_oldest_age_seconds gauge",
              "# TYPE sluice_queue_lost_leases_total counter");
      serve.signal();
      serve.succeeds();
    }
  }

  @Test
  void everyStyleHasADemand() throws IOException {
    try (Run serve = sluice("serve", "--port", "0")) {
      String url = ServeTest.dashboardOf(serve);
      for (String style : queues.styles()) {
        sluice("push", style, "payload", "--style", style).succeeds();
      }

      assertThat(scrape(url).lines().filter(line -> line.startsWith("sluice_queue_demand")))
          .hasSize(6)
          .contains("sluice_queue_demand{queue=\"reliable\",style=\"reliable\"} 1.0")
          .allMatch(line -> line.endsWith(" 1.0"));
      serve.signal();
      serve.succeeds();
    }
  }

  @Test
  void theDemoAlsoTimesItsOwnHandlers() {
    try (Run demo = sluice("demo", "--port", "0")) {
      String url = ServeTest.dashboardOf(demo);
      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(scrape(url))
                      .containsPattern("sluice_items_handling_seconds_count\\{.*\\} [1-9]")
                      .containsPattern("sluice_items_waiting_seconds_count\\{.*\\} [1-9]"));
      demo.signal();
      demo.succeeds();
    }
  }

  private static String scrape(String dashboard) throws IOException {
    try (InputStream body = URI.create(dashboard + "/metrics").toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }
}
