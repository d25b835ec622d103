package dev.sluice.benchmarks.scenario.server;

import dev.sluice.api.Codec;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.stream.Stream;

/** A dashboard on a namespace of its own, and an HTTP client in place of a browser. */
final class Site implements AutoCloseable {
  static final String OVERVIEW = "";
  static final String QUEUE_PAGE = "queues/q0";

  static final String QUEUE_LIST = "api/queues";

  /** How often an open page refreshes itself. */
  static final Duration REFRESH = Duration.ofSeconds(2);

  private final Dashboard dashboard;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  Site(Redis redis) {
    dashboard = Dashboard.on(redis).port(0).start();
  }

  /** Makes the queues {@code q0} and up, with ten jobs each, in a new namespace. */
  static Redis smallQueues(Bench bench, String namespace, int count) {
    Redis redis = bench.keep(Redis.builder(bench.url()).namespace(namespace).connect());
    Queues queues = Queues.of(redis);
    for (int i = 0; i < count; i++) {
      new Jobs(10).inBatches(queues.open("q" + i, "reliable", Codec.bytes())::pushAll);
    }
    return redis;
  }

  String load(String page) throws IOException, InterruptedException {
    return send(request(page));
  }

  /** Asks as an open page does when it refreshes itself. */
  void refresh(String page) throws IOException, InterruptedException {
    send(request(page).header("Sluice-Poll", "true"));
  }

  @Override
  public void close() {
    dashboard.close();
  }

  private HttpRequest.Builder request(String page) {
    return HttpRequest.newBuilder(URI.create(dashboard.url() + page)).timeout(Tally.PATIENCE);
  }

  private String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    String body = response.body();
    if (response.statusCode() != 200
        || Stream.of("/queues/q", "\"name\":\"q", "\"groups\":[{").noneMatch(body::contains)) {
      throw new IOException(
          response.uri() + " showed no queue, with status " + response.statusCode());
    }
    return body;
  }
}
