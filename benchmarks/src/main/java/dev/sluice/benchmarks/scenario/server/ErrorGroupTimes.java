package dev.sluice.benchmarks.scenario.server;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.State;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Report;
import dev.sluice.benchmarks.report.Tables;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import redis.clients.jedis.resps.Slowlog;

/** How soon error groups appear over very many dead jobs, and what counting them costs Redis. */
final class ErrorGroupTimes {
  private static final String ERRORS = "api/queues/q0/errors";
  private static final String FRAMES =
      "\n\tat com.example.billing.Invoices.send(Invoices.java:42)".repeat(30);

  private ErrorGroupTimes() {}

  static void measure(Bench bench, int dead) throws Exception {
    Redis redis = Site.smallQueues(bench, "dead", 1);
    addDead(Queues.of(redis).admin("q0"), dead);
    String name = "Error groups, " + Tables.number(dead) + " dead: ";
    bench.redis().configSet("slowlog-log-slower-than", "1000");
    bench.redis().configSet("slowlog-max-len", "100000");
    bench.redis().slowlogReset();

    // Each new dashboard has counted nothing yet.
    List<Double> firstPages = new ArrayList<>();
    for (int round = 0; round < bench.rounds(); round++) {
      try (Site site = new Site(redis)) {
        site.load(Site.QUEUE_PAGE + "?state=ready");
        Work load = () -> site.load(Site.QUEUE_PAGE + "?state=dead");
        firstPages.add(load.nanos() / 1e6);
      }
    }
    bench.add(Figure.of(name + "first page", "ms", firstPages));
    try (Site site = new Site(redis)) {
      Work count = () -> awaitCount(site, dead);
      bench.add(Figure.of(name + "all counted", "s", List.of(count.nanos() / 1e9)));
    }
    long micros =
        bench.redis().slowlogGet(-1).stream().mapToLong(Slowlog::getExecutionTime).max().orElse(0);
    bench.add(Figure.of(name + "longest script", "ms", List.of(micros / 1e3)));
    bench.check(Check.atMost(name + "longest script", micros / 1e3, 50).in("ms"));
  }

  private static void awaitCount(Site site, int dead) throws Exception {
    while (!Report.JSON.readTree(site.load(ERRORS)).get("complete").asBoolean()) {
      Thread.sleep(200);
    }
    long examined = Report.JSON.readTree(site.load(ERRORS)).get("examined").asLong();
    if (examined != dead) {
      throw new IllegalStateException("Counted " + examined + " of " + dead + " dead jobs");
    }
  }

  /** Three kinds of error in 100 wordings, each with a stack trace. */
  private static void addDead(QueueAdmin admin, int count) {
    Jobs jobs = new Jobs(count);
    Instant start = admin.stats().at().minusMillis(count);
    for (int first = 0; first < count; first += Jobs.BATCH) {
      admin.restore(
          IntStream.range(first, Math.min(count, first + Jobs.BATCH))
              .mapToObj(id -> dead(id, jobs.payload(id), start.plusMillis(id)))
              .toList());
    }
  }

  private static Item dead(int id, byte[] payload, Instant at) {
    String error =
        switch (id % 100) {
          case 0 -> "java.net.ConnectException: Connection refused";
          case 1 -> "java.io.IOException: The server answered 503";
          default -> "java.net.SocketTimeoutException: No answer in " + (1000 + id % 100) + " ms";
        };
    return new Item(
        "d" + id,
        State.DEAD,
        payload,
        payload.length,
        PushOptions.defaults(),
        null,
        1,
        0,
        null,
        new Item.Failure(error, error + FRAMES, at),
        "");
  }
}
