package dev.sluice.list;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import net.jqwik.api.lifecycle.BeforeTry;

/** Random steps on a plain list and on a deque. However a delivery ends, its item stays gone. */
@Tag("slow")
class ListModelTest {
  private RedisServer server;
  private Redis redis;
  private Deque<String> model;

  enum Step {
    PUSH,
    PUSH_THREE,
    PUSH_TO_FRONT,
    CONCAT,
    PULL_AND_ACK,
    PULL_AND_FAIL,
    PULL_AND_VANISH
  }

  @BeforeProperty
  void start() {
    server = RedisServer.start();
    redis = Redis.builder(server.url()).timeout(Duration.ofSeconds(30)).connect();
  }

  @BeforeTry
  void empty() {
    server.flush();
    model = new ArrayDeque<>();
  }

  @AfterProperty
  void stop() {
    redis.close();
    server.close();
  }

  @Property(tries = 30, seed = "1")
  void fifoAgreesWithTheModel(@ForAll @Size(min = 20, max = 60) List<Step> steps) throws Exception {
    run(steps, FifoQueue.open(redis, "q", Codec.string()), "LPUSH", model::addLast);
  }

  @Property(tries = 30, seed = "2")
  void lifoAgreesWithTheModel(@ForAll @Size(min = 20, max = 60) List<Step> steps) throws Exception {
    run(steps, LifoQueue.open(redis, "q", Codec.string()), "RPUSH", model::addFirst);
  }

  private void run(
      List<Step> steps, ListQueue<String> queue, String pushCommand, Consumer<String> push)
      throws InterruptedException {
    for (int i = 0; i < steps.size(); i++) {
      String item = "item " + i;
      switch (steps.get(i)) {
        case PUSH -> {
          queue.push(item);
          push.accept(item);
        }
        case PUSH_THREE -> {
          List<String> three = List.of(item, "same", "same");
          queue.pushAll(three);
          three.forEach(push);
        }
        case PUSH_TO_FRONT -> {
          queue.push(item, PushOptions.defaults().toFront());
          model.addFirst(item);
        }
        case CONCAT -> {
          server.command(pushCommand, "source", item, "");
          assertThat(queue.concat("source")).isEqualTo(2);
          List.of(item, "").forEach(push);
        }
        case PULL_AND_ACK -> queue.ack(pull(queue, 3));
        case PULL_AND_FAIL -> pull(queue, 1).forEach(job -> job.giveUp("no"));
        case PULL_AND_VANISH -> {
          pull(queue, 2);
          queue.stopConsuming();
        }
      }
      assertThat(queue.count()).isEqualTo(model.size());
    }
    pull(queue, Integer.MAX_VALUE);
    queue.stopConsuming();
  }

  private List<Delivery<String>> pull(ListQueue<String> queue, int max)
      throws InterruptedException {
    List<Delivery<String>> deliveries = queue.pull(max, Duration.ZERO);
    assertThat(deliveries).hasSize(Math.min(max, model.size()));
    deliveries.forEach(delivery -> assertThat(delivery.payload()).isEqualTo(model.removeFirst()));
    return deliveries;
  }
}
