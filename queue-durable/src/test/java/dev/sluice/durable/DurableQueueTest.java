package dev.sluice.durable;

import static java.time.Duration.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.ConflictException;
import dev.sluice.api.Delivery;
import dev.sluice.api.Processor;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.RedisOutOfMemoryException;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.State;
import dev.sluice.core.Worker;
import dev.sluice.list.FifoQueue;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.RedisClient;

class DurableQueueTest extends OnRedis {
  private static final QueueOptions NAMED = QueueOptions.defaults().withConsumerName("billing-1");

  @Test
  void documentedExample() throws Exception {
    Queue<String> billed = new ConcurrentLinkedQueue<>();
    Consumer<String> bill = billed::add;
    open("orders", NAMED).push("order-1");
    open("orders", NAMED).take();

    // docs:start durable
    QueueOptions options = QueueOptions.defaults().withConsumerName("billing-1");
    DurableQueue<String> orders = DurableQueue.open(redis, "orders", Codec.string(), options);
    orders.push("order-2");

    for (Delivery<String> unfinished : orders.readBack()) { // from before a restart
      bill.accept(unfinished.payload());
      unfinished.ack();
    }
    Delivery<String> next = orders.take();
    bill.accept(next.payload());
    next.ack();
    // docs:end

    assertThat(billed).containsExactly("order-1", "order-2");
    assertThat(orders.admin().stats().total()).isZero();
  }

  @Test
  void lifoIsNewestFirstAndWaitsForItsTimeout() throws Exception {
    queue.setProcessor(Processor.LIFO);
    queue.pushAll(List.of("a", "b", "c"));
    assertThat(drain(queue)).containsExactly("c", "b", "a");

    long start = System.nanoTime();
    assertThat(queue.pull(Duration.ofMillis(300))).isEmpty();
    assertThat(Duration.ofNanos(System.nanoTime() - start))
        .isGreaterThanOrEqualTo(Duration.ofMillis(300));
  }

  @Test
  void holdsWhatIsNotAcknowledged() throws Exception {
    queue.pushAll(List.of("a", "b", "c", "d"));
    List<Delivery<String>> taken = queue.pull(3, ZERO);

    QueueStats stats = queue.admin().stats();
    assertThat(List.of(stats.ready(), stats.inFlight(), stats.stuck())).containsExactly(1L, 3L, 0L);
    assertThat(queue.ack(taken.subList(0, 2))).isEqualTo(2);
    assertThat(payloads(queue.readBack())).containsExactly("c");
  }

  @Test
  void equalPayloadsAreSeparateItems() throws Exception {
    queue.pushAll(List.of("", "", ""));
    List<Delivery<String>> taken = queue.pull(3, ZERO);

    assertThat(taken.get(0).ack()).isTrue();
    assertThat(taken.get(1).fail(new IllegalStateException("no"))).isTrue();
    assertThat(taken.get(2).nack()).isTrue();

    assertThat(queue.pull(3, ZERO)).extracting(Delivery::attempt).containsExactlyInAnyOrder(1, 2);
  }

  @Test
  void aLostLeaseIsServedNextAndItsLateAckIsRefused() throws Exception {
    queue.pushAll(List.of("a", "b", "c"));
    List<Delivery<String>> lost = queue.pull(2, ZERO);
    endLeases();

    List<Delivery<String>> again = queue.pull(3, ZERO);

    assertThat(payloads(again)).containsExactly("a", "b", "c");
    assertThat(lost.get(0).ack()).isFalse();
    assertThat(lost.get(1).extend(Duration.ofMinutes(1))).isFalse();
    assertThat(queue.ack(again)).isEqualTo(3);
    assertThat(queue.admin().stats().totals()).isEqualTo(new QueueStats.Totals(3, 3, 0, 2, 0));
  }

  @Test
  void aWaitingPullGetsAnItemWhenItsLeaseEnds() throws Exception {
    queue.push("a");
    open("q", QueueOptions.defaults().withLease(Duration.ofMillis(200))).take();

    assertThat(queue.pull(Duration.ofSeconds(60))).map(Delivery::payload).contains("a");
  }

  @Test
  void extendingOneLeaseLeavesTheOthers() throws Exception {
    queue.pushAll(List.of("a", "b"));
    List<Delivery<String>> taken = queue.pull(2, ZERO);

    Instant untouched = items(State.IN_FLIGHT).get(1).hold().leaseEnd();
    Instant before = queue.admin().stats().at();

    assertThat(taken.get(0).extend(Duration.ofHours(2))).isTrue();

    List<Item> held = items(State.IN_FLIGHT);
    assertThat(held.get(0).hold().leaseEnd().minus(Duration.ofHours(2)))
        .isBetween(before, queue.admin().stats().at());
    assertThat(held.get(1).hold().leaseEnd()).isEqualTo(untouched);
  }

  @Test
  @Tag("slow")
  void twentyThousandAreReadBackAndRecoveredInOrder() throws Exception {
    List<String> all = numbers(20_000);
    queue.pushAll(all);
    assertThat(queue.pull(all.size(), ZERO)).hasSameSizeAs(all);
    assertThat(queue.admin().stats().holders().get(0).held()).isEqualTo(20_000);
    assertThat(payloads(queue.readBack())).isEqualTo(all);
    endLeases();

    assertThat(drain(queue)).isEqualTo(all);
    assertThat(dataKeys()).isEmpty();
  }

  @Test
  void readingBackGivesOnlyTheConsumersOwnItems() throws Exception {
    queue.pushAll(List.of("a", "b"));
    open("q", NAMED).take();
    open("q", NAMED.withConsumerName("billing-10")).take();

    assertThat(payloads(open("q", NAMED).readBack())).containsExactly("a");
    assertThat(queue.readBack()).isEmpty();
  }

  @Test
  void anItemThatCrashesEachRestartDiesAlone() throws Exception {
    QueueOptions options = NAMED.withMaxLostLeases(3);
    queue.pushAll(List.of("poison", "mate"));
    open("q", options).pull(2, ZERO);

    for (int restart = 1; restart < 3; restart++) {
      DurableQueue<String> restarted = open("q", options);
      restarted.readBack();
      assertThat(payloads(restarted.readBack())).containsExactly("poison", "mate");
    }

    assertThat(payloads(open("q", options).readBack())).containsExactly("mate");
    assertThat(server.command("LRANGE", "{q}:dead", "0", "-1")).isEqualTo(List.of("poison"));
  }

  @Test
  void anItemThatKeepsFailingEndsInTheDeadList() throws Exception {
    DurableQueue<String> twice = open("q", QueueOptions.defaults().withMaxAttempts(2));
    twice.pushAll(List.of("bad", "good"));
    List<String> runs = new ArrayList<>();

    for (int i = 0; i < 3; i++) {
      twice.handleOne(
          ZERO,
          job -> {
            runs.add(job.payload() + job.attempt() + job.lastError().orElse(""));
            if (job.payload().equals("bad")) {
              throw new IllegalStateException("no");
            }
          });
    }

    assertThat(runs).containsExactly("bad1", "good1", "bad2java.lang.IllegalStateException: no");
    assertThat(server.command("LRANGE", "{q}:dead", "0", "-1")).isEqualTo(List.of("bad"));
    Item dead = items(State.DEAD).get(0);
    assertThat(dead.failures()).isEqualTo(2);
    assertThat(dead.failure().stackTrace()).contains("DurableQueueTest");
  }

  @Test
  void aWorkerServesABareProducerAndBuriesWhatItCannotDecode() {
    Queue<String> seen = new ConcurrentLinkedQueue<>();
    byte[] malformed = {(byte) 0xff, 0};
    try (Worker worker = Worker.on(queue).concurrency(1).start(job -> seen.add(job.payload()));
        RedisClient bare = RedisClient.create(server.url())) {
      await().until(() -> bare.hexists("{q}:meta", "idle"));
      bare.lpush(new byte[] {'q'}, new byte[] {'a'}, malformed, new byte[] {'b'});
      await().until(() -> seen.size() == 2 && queue.admin().stats().total() == 0);
      assertThat(worker.failure()).isEmpty();
    }

    assertThat(seen).containsExactly("a", "b");
    Item dead = items(State.DEAD).get(0);
    assertThat(dead.payload()).isEqualTo(malformed);
    assertThat(dead.failure().error()).startsWith("Can't decode");
  }

  @Test
  void aBareConsumerGetsWhatWentBackAndNoNoteOutlivesIt() throws Exception {
    queue.push("a");
    queue.take().fail(new IllegalStateException("no"));

    assertThat(server.command("RPOP", "q")).isEqualTo("a");
    assertThat(queue.poll()).isEmpty();
    assertThat(dataKeys()).isEmpty();
  }

  @Test
  void aWorkerRunsEachItemUntilItSucceeds() {
    List<String> all = numbers(5000);
    queue.pushAll(all);
    Queue<String> done = new ConcurrentLinkedQueue<>();

    try (Worker worker =
        Worker.on(queue)
            .concurrency(8)
            .untilEmpty()
            .start(
                job -> {
                  if (job.payload().endsWith("999") && job.attempt() < 3) {
                    throw new IllegalStateException("not yet");
                  }
                  done.add(job.payload());
                })) {
      assertThat(worker.awaitShutdown(Duration.ofSeconds(60))).isTrue();
    }

    assertThat(done.stream().sorted().toList()).isEqualTo(all.stream().sorted().toList());
    assertThat(queue.admin().stats().totals())
        .isEqualTo(new QueueStats.Totals(5000, 5000, 10, 0, 0));
    assertThat(dataKeys()).isEmpty();
  }

  @Test
  void aPausedQueueSettlesButHandsOutNothing() throws Exception {
    queue.pushAll(List.of("a", "b"));
    Delivery<String> running = queue.take();
    queue.admin().pause();
    queue.push("c");

    assertThat(queue.poll()).isEmpty();
    assertThat(running.ack()).isTrue();
    queue.admin().resume();
    assertThat(drain(queue)).containsExactly("b", "c");
  }

  @Test
  void aFullRedisRefusesPushesAndStillDrains() throws Exception {
    queue.pushAll(List.of("a", "b", "c"));
    server.command("CONFIG", "SET", "maxmemory", "1");
    try {
      assertThatThrownBy(() -> queue.push("d")).isInstanceOf(RedisOutOfMemoryException.class);
      assertThat(queue.take().ack()).isTrue();
      assertThat(queue.take().giveUp("no")).isTrue();
      assertThat(queue.purge()).isEqualTo(2);
    } finally {
      server.command("CONFIG", "SET", "maxmemory", "0");
    }
  }

  @Test
  void mistakesAreRefusedAndChangeNothing() throws Exception {
    queue.push("a");
    Delivery<String> held = queue.take();

    assertThatThrownBy(() -> FifoQueue.open(redis, "q", Codec.string()))
        .isInstanceOf(ConflictException.class);
    assertThatThrownBy(() -> held.retryAfter(Duration.ofSeconds(1)))
        .isInstanceOf(UnsupportedFeatureException.class);
    assertThatThrownBy(() -> queue.concat("{q}:dead")).hasMessageContaining("its own");
    server.command("SET", "q", "text");
    assertThatThrownBy(held::nack)
        .isInstanceOf(WrongTypeException.class)
        .hasMessageContaining("\"q\" holds a Redis string");

    server.command("DEL", "q");
    assertThat(payloads(queue.readBack())).containsExactly("a");
  }
}
