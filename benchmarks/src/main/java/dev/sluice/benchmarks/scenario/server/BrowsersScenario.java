package dev.sluice.benchmarks.scenario.server;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.core.Redis;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Whether browsers that watch the same pages share their reads of Redis. */
public final class BrowsersScenario implements Scenario {
  private static final double ABOUT_THE_SAME = 1.5;

  @Override
  public String title() {
    return "Browsers open on the overview and a queue page";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Redis redis = Site.smallQueues(bench, "watched", 10);
    Figure one = watch(bench, redis, "One browser", 1);
    Figure ten = watch(bench, redis, "Ten browsers", 10);
    bench.check(
        Check.atMost("Redis commands for ten browsers, to one", ten.over(one), ABOUT_THE_SAME));
  }

  /** The browsers take turns, evenly spread, which is the worst case for sharing. */
  private static Figure watch(Bench bench, Redis redis, String name, int browsers)
      throws Exception {
    try (Site site = new Site(redis)) {
      // A slow first load would shift the dashboard's cache against the timetable.
      site.load(Site.OVERVIEW);
      site.load(Site.QUEUE_PAGE);
      refresh(site, browsers, 1);
      // Ten seconds hold one of the samples that the dashboard takes for its charts.
      int periods = bench.size(5, 2);
      double before = bench.info("stats", "total_commands_processed");
      refresh(site, browsers, periods);
      double commands = bench.info("stats", "total_commands_processed") - before;
      double rate = commands / (periods * Site.REFRESH.toSeconds());
      return bench.add(Figure.of(name, "commands/s", List.of(rate)));
    }
  }

  private static void refresh(Site site, int browsers, int periods) throws Exception {
    long start = System.nanoTime();
    for (int turn = 1; turn <= browsers * periods; turn++) {
      site.refresh(Site.OVERVIEW);
      site.refresh(Site.QUEUE_PAGE);
      TimeUnit.NANOSECONDS.sleep(
          start + turn * Site.REFRESH.toNanos() / browsers - System.nanoTime());
    }
  }
}
