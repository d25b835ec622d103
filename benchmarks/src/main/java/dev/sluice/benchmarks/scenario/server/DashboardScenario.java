package dev.sluice.benchmarks.scenario.server;

import dev.sluice.api.Codec;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.benchmarks.report.Tables;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Whether the dashboard's pages stay quick with many queues, or with a huge one. */
public final class DashboardScenario implements Scenario {
  private static final int BIG_BYTES = 5_000_000;
  private static final int FEW_TENANTS = 10;

  private record View(String name, Site site, String page, List<Double> millis) {
    View(String name, Site site, String page) {
      this(name, site, page, new ArrayList<>());
    }

    Figure figure() {
      return Figure.of(name, "ms", millis);
    }
  }

  @Override
  public String title() {
    return "Dashboard pages, in a 256 MB heap";
  }

  @Override
  public int heapMegabytes() {
    return 256;
  }

  @Override
  public void run(Bench bench) throws Exception {
    int queues = bench.size(1000, 200);
    int jobs = bench.size(1_000_000, 50_000);
    Map<String, Redis> cases = new LinkedHashMap<>();
    cases.put("10 small queues", Site.smallQueues(bench, "few", 10));
    cases.put(Tables.number(queues) + " queues", Site.smallQueues(bench, "many", queues));
    cases.put(Tables.number(jobs) + " jobs, some of 5 MB", hugeQueue(bench, jobs));
    List<View> overviews = new ArrayList<>();
    List<View> queuePages = new ArrayList<>();
    List<View> lists = new ArrayList<>();
    List<Site> sites = new ArrayList<>();
    cases.forEach(
        (name, redis) -> {
          Site site = new Site(redis);
          sites.add(site);
          overviews.add(new View("Overview, " + name, site, Site.OVERVIEW));
          queuePages.add(new View("Queue page, " + name, site, Site.QUEUE_PAGE));
          lists.add(new View("/api/queues, " + name, site, Site.QUEUE_LIST));
        });
    try {
      measure(bench, Stream.concat(queuePages.stream(), overviews.stream()).toList());
      measure(bench, lists);
    } finally {
      sites.forEach(Site::close);
    }
    for (List<View> views : List.of(overviews, queuePages, lists)) {
      Figure base = bench.add(views.get(0).figure());
      for (View view : views.subList(1, views.size())) {
        double ratio = bench.add(view.figure()).over(base);
        bench.check(Check.atMost(view.name() + ": time, to 10 small queues", ratio, 5));
      }
    }
    measureTenants(bench, bench.size(100_000, 5000));
    ErrorGroupTimes.measure(bench, jobs);
  }

  private static void measureTenants(Bench bench, int many) throws Exception {
    try (Site few = new Site(withTenants(bench, FEW_TENANTS));
        Site crowded = new Site(withTenants(bench, many))) {
      String page = Site.QUEUE_PAGE + "/tenants";
      View base = new View("Tenants page, " + FEW_TENANTS + " tenants", few, page);
      View view = new View("Tenants page, " + Tables.number(many) + " tenants", crowded, page);
      measure(bench, List.of(base, view));
      Figure baseFigure = bench.add(base.figure());
      double ratio = bench.add(view.figure()).over(baseFigure);
      bench.check(Check.atMost(view.name() + ": time, to " + FEW_TENANTS + " tenants", ratio, 5));
    }
  }

  private static Redis withTenants(Bench bench, int tenants) {
    Redis redis = bench.keep(Redis.builder(bench.url()).namespace("tenants" + tenants).connect());
    Queues.of(redis)
        .open("q0", "reliable", Codec.string())
        .pushEach(
            IntStream.range(0, tenants)
                .mapToObj(i -> new Message<>("job", PushOptions.defaults().withTenant("t" + i)))
                .toList());
    return redis;
  }

  private static void measure(Bench bench, List<View> views) throws Exception {
    for (int warmUp = 0; warmUp < bench.size(50, 10); warmUp++) {
      for (View view : views) {
        view.site().load(view.page());
      }
    }
    for (int round = 0; round < bench.rounds(); round++) {
      // Loads in quick succession would only measure the dashboard's cache.
      Thread.sleep(Site.REFRESH.toMillis());
      for (View view : views) {
        Work load = () -> view.site().load(view.page());
        view.millis().add(load.nanos() / 1e6);
      }
    }
  }

  /** The big jobs are near the front, where the first page shows them. */
  private static Redis hugeQueue(Bench bench, int jobs) {
    Redis redis = Site.smallQueues(bench, "huge", 1);
    Queue<byte[]> queue = Queues.of(redis).open("q0", "reliable", Codec.bytes());
    Jobs big = new Jobs(10, BIG_BYTES);
    IntStream.range(0, big.count()).forEach(id -> queue.push(big.payload(id)));
    new Jobs(jobs - (int) queue.admin().stats().total()).inBatches(queue::pushAll);
    return redis;
  }
}
