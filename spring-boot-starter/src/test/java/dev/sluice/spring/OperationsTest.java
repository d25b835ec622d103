package dev.sluice.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.core.spi.Observer;
import dev.sluice.dashboard.Dashboard;
import dev.sluice.testkit.QueueTester;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** Health, metrics, traces, the dashboard and what an IDE is told. */
class OperationsTest extends StarterTestBase {
  record Sink(@NamedQueue("q") Queue<String> queue) {
    @QueueWorker("q")
    void take(String text) {}
  }

  @Test
  void healthFollowsTheClaimLoop() {
    application(Sink.class)
        .run(
            context -> {
              Queue<String> queue = context.getBean(Sink.class).queue();
              runAnItem(context);
              assertThat(health(context)).isEqualTo("UP {q=claiming}");

              // Something that is soon due spares us the wait for an idle worker's slow poll.
              queue.push("soon", PushOptions.defaults().withDelay(Duration.ofMillis(300)));
              server.kill();
              await().until(() -> health(context).startsWith("DOWN"));
              await().until(() -> health(context).contains("q=dev.sluice.api.RedisUnavailable"));

              server.restart();
              queue.push("wakes the worker");
              await().until(() -> health(context).equals("UP {q=claiming}"));
            });
  }

  @Test
  void metersGoToTheApplicationsRegistry() {
    MeterRegistry meters = new SimpleMeterRegistry();
    application(Sink.class)
        .withBean(MeterRegistry.class, () -> meters)
        .withPropertyValues("sluice.metrics.interval=10ms")
        .run(
            context -> {
              runAnItem(context);
              assertThat(
                      meters.get("sluice.items.handling").tag("outcome", "success").timer().count())
                  .isEqualTo(1);
              await()
                  .ignoreExceptions()
                  .until(() -> meters.get("sluice.queue.acked").functionCounter().count() == 1);
            });
  }

  @Test
  void observesOnlyWithATracer() {
    List<String> observed = new CopyOnWriteArrayList<>();
    ObservationRegistry observations = ObservationRegistry.create();
    observations
        .observationConfig()
        .observationHandler((Observation.Context context) -> observed.add(context.getName()));
    ApplicationContextRunner application =
        application(Sink.class).withBean(ObservationRegistry.class, () -> observations);

    application.run(OperationsTest::runAnItem);
    assertThat(observed).isEmpty();
    application.withBean(Tracer.class, () -> Tracer.NOOP).run(OperationsTest::runAnItem);
    assertThat(observed).containsExactly("sluice.send", "sluice.process");
  }

  @Test
  void nothingIsObservedOrServedUnlessAskedFor() {
    application()
        .withBean(MeterRegistry.class, SimpleMeterRegistry::new)
        .withPropertyValues("sluice.metrics.enabled=false")
        .run(
            context -> {
              assertThat(context.getBeanProvider(Observer.class).stream()).isEmpty();
              assertThat(context.getBean(MeterRegistry.class).getMeters()).isEmpty();
              assertThat(context).doesNotHaveBean(Dashboard.class);
            });
  }

  @Test
  void servesTheDashboardBehindItsPassword() {
    application(Sink.class)
        .withPropertyValues(
            "sluice.dashboard.enabled=true",
            "sluice.dashboard.port=0",
            "sluice.dashboard.password=secret")
        .run(
            context -> {
              URL page = URI.create(context.getBean(Dashboard.class).url() + "queues/q").toURL();
              assertThat(((HttpURLConnection) page.openConnection()).getResponseCode())
                  .isEqualTo(401);

              HttpURLConnection signedIn = (HttpURLConnection) page.openConnection();
              signedIn.setRequestProperty(
                  "Authorization",
                  "Basic " + Base64.getEncoder().encodeToString("admin:secret".getBytes(UTF_8)));
              assertThat(signedIn.getInputStream()).asString(UTF_8).contains("reliable");
            });
  }

  @Test
  void everyPropertyIsDescribedForIdes() throws IOException {
    List<JsonNode> properties = new ArrayList<>();
    for (URL file :
        Collections.list(
            getClass()
                .getClassLoader()
                .getResources("META-INF/spring-configuration-metadata.json"))) {
      try (var json = file.openStream()) {
        new ObjectMapper().readTree(json).path("properties").forEach(properties::add);
      }
    }

    assertThat(properties)
        .filteredOn(property -> property.get("name").asText().contains("sluice"))
        .allMatch(property -> property.has("description"))
        .map(
            property ->
                property.get("name").asText() + "=" + property.path("defaultValue").asText())
        .contains(
            "sluice.queues=",
            "sluice.workers.grace-period=25s",
            "management.health.sluice.enabled=true");
  }

  private static void runAnItem(ApplicationContext context) {
    Queue<String> queue = context.getBean(Sink.class).queue();
    queue.push("a");
    QueueTester.of(queue).awaitEmpty();
  }
}
