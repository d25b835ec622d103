package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Queue;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RedisAwayTest extends StarterTestBase {
  record Pusher(@NamedQueue("q") Queue<String> queue) {}

  static class Ticker {
    final CountDownLatch ticked = new CountDownLatch(1);

    @Recurring(every = "20ms")
    void tick() {
      ticked.countDown();
    }
  }

  @Test
  @Tag("slow")
  void theApplicationStartsAndItsWorkBeginsWhenRedisComes() {
    server.stop();
    application(Sink.class, Pusher.class, Ticker.class)
        .withPropertyValues("spring.application.name=shop", "sluice.queues.q.limits.max-depth=7")
        .run(
            context -> {
              Queue<String> queue = context.getBean(Pusher.class).queue();
              assertThat(health(context)).startsWith("DOWN");

              server.restart();
              queue.push("a");

              await().until(() -> queue.admin().stats().totals().acked() == 1);
              await().until(() -> queue.admin().limits().maxDepth().equals(Optional.of(7L)));
              await().until(() -> context.getBean(Ticker.class).ticked.getCount() == 0);
              await().until(() -> health(context).startsWith("UP"));
            });
  }

  @Test
  void anApplicationThatOnlyPushesIsDownToo() {
    server.stop();
    application(Pusher.class)
        .run(
            context -> {
              assertThat(health(context)).startsWith("DOWN").contains("RedisUnavailableException");
              server.restart();
              await().until(() -> health(context).equals("UP {}"));
            });
  }
}
