package dev.sluice.benchmarks.scenario.outbox;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.core.Redis;
import dev.sluice.databases.WatchedDataSource;
import dev.sluice.outbox.Outbox;
import dev.sluice.reliable.ReliableQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What a relay costs with nothing to do, and how it works off what an outage has left. */
public final class OutboxBacklogScenario implements Scenario {
  private static final int IDLE_SECONDS = 3;
  private static final int PARTS = 10;

  @Override
  public String title() {
    return "An idle outbox, and then 1,000,000 rows after an outage of Redis, in a 128 MB heap";
  }

  @Override
  public int heapMegabytes() {
    return 128;
  }

  @Override
  public void run(Bench bench) throws Exception {
    Shop shop = new Shop(bench);
    Redis redis = bench.keep(Redis.connect(bench.url()));
    Queue<byte[]> queue = ReliableQueue.open(redis, "orders", Codec.bytes());
    AtomicLong queries = new AtomicLong();
    WatchedDataSource.Watcher counter =
        new WatchedDataSource.Watcher() {
          @Override
          public void before(String sql) {
            queries.incrementAndGet();
          }
        };
    bench.keep(Outbox.on(WatchedDataSource.of(shop.pool(), counter), redis).createTable().start());
    // As in real life, the planner's statistics are those of an empty table.
    shop.execute("VACUUM ANALYZE sluice_outbox");
    long before = queries.get();
    Thread.sleep(IDLE_SECONDS * 1000L);
    double idle = (queries.get() - before) / (double) IDLE_SECONDS;
    bench.check(Check.atMost("An idle outbox", idle, 5).in("queries/s"));

    int rows = bench.size(1_000_000, 100_000);
    bench.killRedis();
    shop.execute(
        """
        INSERT INTO sluice_outbox (namespace, queue, version, token, payload_bytes, payload)
        SELECT '', 'orders', 1, left(md5(n::text), 14), 100, lpad(n::text, 100, 'x')::bytea
        FROM generate_series(1, %d) n
        """
            .formatted(rows));
    bench.restartRedis();

    Figure rate = bench.add(Figure.of("Each tenth of the backlog", "jobs/s", rates(bench, rows)));
    Tally.awaitNone("rows", () -> shop.count("sluice_outbox"));
    if (queue.admin().stats().ready() != rows) {
      throw new IllegalStateException("The queue has not got each row once");
    }
    bench.check(
        Check.atLeast(
            "Outbox backlog, slowest tenth to the median", rate.min() / rate.median(), 0.5));
  }

  private static List<Double> rates(Bench bench, int rows) throws InterruptedException {
    List<Double> rates = new ArrayList<>();
    long done = awaitPushed(bench, 1);
    for (int part = 1; part <= PARTS; part++) {
      long start = System.nanoTime();
      long now = awaitPushed(bench, (long) rows * part / PARTS);
      rates.add((now - done) * 1e9 / (System.nanoTime() - start));
      done = now;
    }
    return rates;
  }

  private static long awaitPushed(Bench bench, long count) throws InterruptedException {
    long deadline = System.nanoTime() + Tally.PATIENCE.toNanos();
    while (System.nanoTime() - deadline < 0) {
      String pushed = bench.redis().hget("{orders}:meta", "pushed");
      if (pushed != null && Long.parseLong(pushed) >= count) {
        return Long.parseLong(pushed);
      }
      Thread.sleep(5);
    }
    throw new IllegalStateException("The relay has not reached " + count + " rows");
  }
}
