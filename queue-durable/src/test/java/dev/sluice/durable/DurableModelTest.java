package dev.sluice.durable;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.Processor;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;

/** Random steps on a durable queue and on a model of it in memory. */
@Tag("slow")
class DurableModelTest {
  private static final int MAX_ATTEMPTS = 2;
  private static final int MAX_LOST = 3;
  private static final int SUSPECT_FROM = 2;

  private static RedisServer server;
  private static Redis redis;

  enum Step {
    PUSH,
    PUSH_TO_FRONT,
    PULL,
    PULL_THREE,
    ACK,
    ACK_OLDEST,
    FAIL,
    NACK,
    LOSE_LEASES
  }

  private record Entry(String payload, int failures, int lost) {}

  @BeforeContainer
  static void start() {
    server = RedisServer.start();
    redis = Redis.builder(server.url()).timeout(Duration.ofSeconds(30)).connect();
  }

  @AfterContainer
  static void stop() {
    redis.close();
    server.close();
  }

  @Property(tries = 40, seed = "20261221")
  void agreesWithTheModel(@ForAll boolean lifo, @ForAll @Size(min = 40, max = 80) List<Step> steps)
      throws Exception {
    server.flush();
    Run run = new Run(lifo);
    for (Step step : steps) {
      run.take(step);
      run.compareCounts();
    }
    run.compareContents();
  }

  private static final class Run {
    final DurableQueue<String> queue =
        DurableQueue.open(
            redis,
            "q",
            Codec.string(),
            QueueOptions.defaults()
                .withLease(Duration.ofMinutes(10))
                .withMaxAttempts(MAX_ATTEMPTS)
                .withMaxLostLeases(MAX_LOST));
    final boolean lifo;
    final Deque<Entry> ready = new ArrayDeque<>();
    final Map<Delivery<String>, Entry> held = new LinkedHashMap<>();
    final List<String> dead = new ArrayList<>();

    // Those whose lease was lost stay here, to be settled late.
    final Deque<Delivery<String>> unsettled = new ArrayDeque<>();
    int pushed;

    Run(boolean lifo) {
      this.lifo = lifo;
      queue.setProcessor(lifo ? Processor.LIFO : Processor.FIFO);
    }

    void take(Step step) throws InterruptedException {
      switch (step) {
        case PUSH -> {
          Entry entry = fresh();
          queue.push(entry.payload());
          push(entry);
        }
        case PUSH_TO_FRONT -> {
          Entry entry = fresh();
          queue.push(entry.payload(), PushOptions.defaults().toFront());
          ready.addFirst(entry);
        }
        case PULL -> pull(1);
        case PULL_THREE -> pull(3);
        case LOSE_LEASES -> loseLeases();
        default -> settle(step);
      }
    }

    Entry fresh() {
      return new Entry("item " + pushed++, 0, 0);
    }

    void push(Entry entry) {
      if (lifo) {
        ready.addFirst(entry);
      } else {
        ready.addLast(entry);
      }
    }

    void pull(int max) throws InterruptedException {
      List<Delivery<String>> deliveries = queue.pull(max, Duration.ZERO);
      List<Entry> expected = new ArrayList<>();
      int suspects = 0;
      for (Entry entry : ready) {
        // A pull takes one item that may be crashing its consumers, and goes past the others.
        if (expected.size() < max && (entry.lost() < SUSPECT_FROM || ++suspects == 1)) {
          expected.add(entry);
        }
      }
      ready.removeAll(expected);
      assertThat(deliveries).hasSameSizeAs(expected);
      for (Delivery<String> delivery : deliveries) {
        Entry entry = expected.remove(0);
        assertThat(delivery.payload()).isEqualTo(entry.payload());
        assertThat(delivery.attempt()).isEqualTo(entry.failures() + 1);
        held.put(delivery, entry);
        unsettled.add(delivery);
      }
    }

    void settle(Step step) {
      if (unsettled.isEmpty()) {
        return;
      }
      Delivery<String> delivery =
          step == Step.ACK_OLDEST ? unsettled.removeFirst() : unsettled.removeLast();
      Entry entry = held.remove(delivery);
      boolean accepted =
          switch (step) {
            case FAIL -> delivery.fail(new IllegalStateException("no"));
            case NACK -> delivery.nack();
            default -> delivery.ack();
          };
      assertThat(accepted).isEqualTo(entry != null);
      if (accepted && step == Step.NACK) {
        ready.addFirst(entry);
      } else if (accepted && step == Step.FAIL && entry.failures() + 1 == MAX_ATTEMPTS) {
        dead.add(entry.payload());
      } else if (accepted && step == Step.FAIL) {
        push(new Entry(entry.payload(), entry.failures() + 1, entry.lost()));
      }
    }

    void loseLeases() {
      OnRedis.endLeases(server, "q");
      // A pull on a paused queue recovers, and claims nothing.
      queue.admin().pause();
      assertThat(queue.poll()).isEmpty();
      queue.admin().resume();
      Deque<Entry> alive = new ArrayDeque<>();
      for (Entry entry : held.values()) {
        if (entry.lost() + 1 == MAX_LOST) {
          dead.add(entry.payload());
        } else {
          alive.addFirst(new Entry(entry.payload(), entry.failures(), entry.lost() + 1));
        }
      }
      alive.forEach(ready::addFirst);
      held.clear();
    }

    void compareCounts() {
      QueueStats stats = queue.admin().stats();
      assertThat(List.of((int) stats.ready(), (int) stats.inFlight(), (int) stats.dead()))
          .containsExactly(ready.size(), held.size(), dead.size());
    }

    void compareContents() throws InterruptedException {
      pull(Integer.MAX_VALUE);
      assertThat(OnRedis.payloads(queue.readBack()))
          .isEqualTo(held.values().stream().map(Entry::payload).toList());
      assertThat(server.command("LRANGE", "{q}:dead", "0", "-1")).isEqualTo(dead);
      queue.stopConsuming();
    }
  }
}
