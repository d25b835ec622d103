package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Tally;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ListDirection;

/** The textbook reliable queue: move an item to a second list, handle it, remove it from there. */
public final class MoveLoop extends JedisList {
  public MoveLoop(Bench bench) {
    super(bench);
  }

  @Override
  public String name() {
    return "LMOVE + LREM";
  }

  @Override
  void consume(Jedis jedis, Tally tally) {
    byte[] job;
    while ((job = jedis.lmove(ready(), held(), ListDirection.RIGHT, ListDirection.LEFT)) != null) {
      tally.arrived(job);
      jedis.lrem(held(), 1, job);
    }
  }
}
