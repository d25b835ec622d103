package dev.sluice.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.QueueFullException;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Store;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;

/** Random steps on a real queue and on a plain model of it, which must agree after each. */
@Tag("slow")
class BlockModelTest {
  enum Kind {
    PUSH,
    PULL,
    ACK,
    NACK,
    FAIL,
    NEXT_BLOCK,
    LOSE_LEASES,
    NEW_BLOCK
  }

  record Step(Kind kind, int one, int other, boolean high) {}

  private static final int MAX_ATTEMPTS = 3;
  private static final int MAX_LOST = 3;
  private static final BlockOptions OPTIONS =
      BlockOptions.defaults()
          .withProcessableLimits(3, 5)
          .withUnprocessableLimits(2, 4)
          .withQueueOptions(
              options ->
                  options
                      .withLease(Duration.ofHours(1))
                      .withMaxAttempts(MAX_ATTEMPTS)
                      .withMaxLostLeases(MAX_LOST));

  private static RedisServer server;
  private static Redis redis;

  private static final class Entry {
    int number;
    boolean high;
    long target;
    long last;
    int retries;
    int lost;
    Delivery<String> delivery;
  }

  private static final class Run {
    final BlockQueue<String> queue = BlockQueue.open(redis, "model", Codec.string(), OPTIONS);
    final List<Entry> waiting = new ArrayList<>();
    final List<Entry> held = new ArrayList<>();
    final List<Delivery<String>> stale = new ArrayList<>();
    long next = 1;
    int pushed;
    long dead;
    long dropped;

    void apply(Step step) {
      switch (step.kind()) {
        case PUSH -> push(step);
        case PULL -> pull();
        case NEW_BLOCK -> {
          next += step.one() / 2;
          queue.reportBlock(next - 1);
        }
        case LOSE_LEASES -> loseLeases();
        case ACK, NACK, FAIL, NEXT_BLOCK -> {
          if (!held.isEmpty()) {
            settle(step.kind(), held.remove(step.one() % held.size()));
          }
        }
      }
      dropped += waiting.stream().filter(each -> each.last < next).count();
      waiting.removeIf(each -> each.last < next);
      waiting.forEach(each -> each.target = Math.max(each.target, next));
    }

    long count(boolean processable) {
      return waiting.stream().filter(each -> (each.target == next) == processable).count();
    }

    void push(Step step) {
      Entry added = new Entry();
      long first = Math.max(0, next - 2 + step.one());
      added.number = pushed++;
      added.high = step.high();
      added.target = Math.max(first, next);
      added.last = first + step.other();
      Runnable push =
          () ->
              queue.push(
                  "p" + added.number, added.high ? Priority.HIGH : Priority.LOW, first, added.last);
      boolean processable = added.target == next;
      if (added.last < next) {
        assertThatThrownBy(push::run).hasMessageContaining("stale");
      } else if (count(processable) >= (processable ? 3 : 2) + (added.high ? 2 : 0)) {
        assertThatThrownBy(push::run).isInstanceOf(QueueFullException.class);
      } else {
        push.run();
        waiting.add(added);
      }
    }

    void pull() {
      Optional<Entry> expected =
          waiting.stream()
              .filter(each -> each.target == next)
              .min(
                  Comparator.<Entry, Boolean>comparing(each -> !each.high)
                      .thenComparingInt(each -> each.retries)
                      .thenComparingInt(each -> each.number));
      Optional<Delivery<String>> pulled = queue.poll();
      assertThat(pulled.map(Delivery::payload)).isEqualTo(expected.map(each -> "p" + each.number));
      expected.ifPresent(
          taken -> {
            taken.delivery = pulled.orElseThrow();
            assertThat(taken.delivery.attempt()).isEqualTo(taken.retries + 1);
            assertThat(taken.delivery.targetBlock()).hasValue(next);
            waiting.remove(taken);
            held.add(taken);
          });
    }

    void settle(Kind kind, Entry taken) {
      boolean accepted =
          switch (kind) {
            case ACK -> taken.delivery.ack();
            case NACK -> taken.delivery.nack();
            case FAIL -> taken.delivery.fail(new IllegalStateException());
            default -> taken.delivery.nextBlock();
          };
      assertThat(accepted).isTrue();
      if (kind != Kind.ACK) {
        taken.retries += kind == Kind.NACK ? 0 : 1;
        taken.target += kind == Kind.NEXT_BLOCK ? 1 : 0;
        putBack(taken);
      }
    }

    void loseLeases() {
      server.command("ZUNIONSTORE", "{model}:leases", "1", "{model}:leases", "WEIGHTS", "0");
      Call call = new Call("recovery", System.nanoTime() / 1000);
      Store.of(queue)
          .exchange(
              new Exchange(
                  call, "other", List.of(), List.of(), 0, Duration.ZERO, true, true, MAX_LOST));
      for (Entry taken : held) {
        taken.lost++;
        stale.add(taken.delivery);
        putBack(taken);
      }
      held.clear();
    }

    void putBack(Entry taken) {
      if (taken.retries == MAX_ATTEMPTS || taken.lost == MAX_LOST || taken.target > taken.last) {
        dead++;
      } else {
        waiting.add(taken);
      }
    }
  }

  @BeforeContainer
  static void startRedis() {
    server = RedisServer.start();
    redis = Redis.connect(server.url());
  }

  @AfterContainer
  static void stopRedis() {
    redis.close();
    server.close();
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    Arbitrary<Integer> small = Arbitraries.of(0, 1, 2, 3, 4);
    return Combinators.combine(
            Arbitraries.oneOf(
                Arbitraries.of(Kind.class), Arbitraries.of(Kind.PUSH, Kind.PUSH, Kind.PULL)),
            small,
            small,
            Arbitraries.of(true, false))
        .as(Step::new)
        .list()
        .ofMinSize(40)
        .ofMaxSize(80);
  }

  @Property(tries = 30, seed = "20261221")
  void agreesWithTheModel(@ForAll("steps") List<Step> steps) {
    Run run = new Run();
    run.queue.clear();
    for (Step step : steps) {
      run.apply(step);
      QueueStats stats = run.queue.admin().stats();
      assertThat(
              List.of(
                  stats.ready(),
                  stats.delayed(),
                  stats.inFlight(),
                  stats.dead(),
                  stats.totals().dropped()))
          .containsExactly(
              run.count(true), run.count(false), (long) run.held.size(), run.dead, run.dropped);
    }
    run.stale.forEach(delivery -> assertThat(delivery.ack()).isFalse());
    run.queue.stopConsuming();
  }
}
