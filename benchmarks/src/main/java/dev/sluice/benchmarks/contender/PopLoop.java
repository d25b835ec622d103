package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Tally;
import redis.clients.jedis.Jedis;

/** The plainest consumer: one {@code RPOP} for each item, and no acknowledgement. */
public final class PopLoop extends JedisList {
  public PopLoop(Bench bench) {
    super(bench);
  }

  @Override
  public String name() {
    return "RPOP loop, no ack";
  }

  @Override
  void consume(Jedis jedis, Tally tally) {
    for (byte[] job = jedis.rpop(ready()); job != null; job = jedis.rpop(ready())) {
      tally.arrived(job);
    }
  }
}
