package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import java.util.concurrent.TimeUnit;
import org.redisson.Redisson;
import org.redisson.api.RBlockingQueue;
import org.redisson.api.RedissonClient;
import org.redisson.client.codec.ByteArrayCodec;
import org.redisson.config.Config;

/** Redisson's blocking queue, which has no acknowledgement. */
public final class RedissonQueue implements Contender {
  private final RBlockingQueue<byte[]> queue;

  public RedissonQueue(Bench bench) {
    Config config = new Config();
    config.useSingleServer().setAddress(bench.url());
    RedissonClient client = Redisson.create(config);
    bench.<AutoCloseable>keep(() -> client.shutdown(0, 5, TimeUnit.SECONDS));
    bench.uses("Redisson " + Redisson.class.getPackage().getImplementationVersion());
    queue = client.getBlockingQueue("redisson", ByteArrayCodec.INSTANCE);
  }

  @Override
  public String name() {
    return "Redisson, no ack";
  }

  @Override
  public void pushAll(Jobs jobs) {
    jobs.inBatches(queue::addAll);
  }

  public void pushSingly(Jobs jobs, int threads) throws Exception {
    jobs.singly(threads, queue::add);
  }

  @Override
  public long depth() {
    return queue.size();
  }

  @Override
  public long drain(Jobs jobs, int concurrency) throws Exception {
    return Tally.ofThreads(
        jobs,
        concurrency,
        tally -> {
          for (byte[] job = queue.poll(); job != null; job = queue.poll()) {
            tally.arrived(job);
          }
        });
  }
}
