package dev.sluice.durable;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.DeadJob;
import dev.sluice.api.QueueOptions;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class ReadBackDeathTest {
  @Test
  void aListenerHearsOfAnItemThatDiesOfRestarts(RedisServer server) {
    List<DeadJob> heard = new ArrayList<>();
    QueueOptions options =
        QueueOptions.defaults()
            .withConsumerName("one")
            .withMaxLostLeases(1)
            .withDeadJobListener(heard::add);
    try (Redis redis = Redis.connect(server.url())) {
      DurableQueue<String> before = DurableQueue.open(redis, "q", Codec.string(), options);
      before.push("a");
      before.poll();
      before.stopConsuming();

      assertThat(DurableQueue.open(redis, "q", Codec.string(), options).readBack()).isEmpty();
    }

    assertThat(heard).singleElement().satisfies(job -> assertThat(job.payload()).contains("a"));
  }
}
