package dev.sluice.benchmarks.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import redis.clients.jedis.Jedis;

/** A list that Jedis fills, and that threads with a connection each drain one item at a time. */
abstract class JedisList implements Contender {
  private final Bench bench;

  JedisList(Bench bench) {
    this.bench = bench;
  }

  static byte[] ready() {
    return "ready".getBytes(US_ASCII);
  }

  static byte[] held() {
    return "held".getBytes(US_ASCII);
  }

  /** Takes and handles items until there is none. */
  abstract void consume(Jedis jedis, Tally tally);

  @Override
  public void pushAll(Jobs jobs) {
    jobs.inBatches(batch -> bench.redis().lpush(ready(), batch.toArray(byte[][]::new)));
  }

  @Override
  public long depth() {
    return bench.redis().llen(ready()) + bench.redis().llen(held());
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return Tally.ofThreads(
        jobs,
        concurrency,
        tally -> {
          try (Jedis jedis = bench.connect()) {
            consume(jedis, tally);
          }
        });
  }
}
