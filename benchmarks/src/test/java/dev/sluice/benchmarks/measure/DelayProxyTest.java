package dev.sluice.benchmarks.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

class DelayProxyTest {
  @Test
  void repliesComeWholeInOrderAndNeverEarly() throws Exception {
    Duration delay = Duration.ofMillis(50);
    try (Bench bench = new Bench(true, List.of());
        DelayProxy proxy = new DelayProxy(bench.port(), delay);
        Jedis jedis = Bench.connect(proxy.port())) {
      jedis.ping();
      Work ping = jedis::ping;
      assertThat(ping.nanos()).isGreaterThanOrEqualTo(delay.toNanos());

      byte[] key = {1};
      byte[] largerThanASocketBuffer = new byte[20 << 20];
      new Random(1).nextBytes(largerThanASocketBuffer);
      jedis.set(key, largerThanASocketBuffer);
      assertThat(jedis.get(key)).isEqualTo(largerThanASocketBuffer);

      Pipeline pipeline = jedis.pipelined();
      List<Long> counts = LongStream.rangeClosed(1, 10_000).boxed().toList();
      counts.forEach(count -> pipeline.incr("counter"));
      assertThat(pipeline.syncAndReturnAll()).isEqualTo(counts);
    }
  }
}
