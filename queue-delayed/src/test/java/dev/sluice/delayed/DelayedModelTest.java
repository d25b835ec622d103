package dev.sluice.delayed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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
class DelayedModelTest {
  enum Kind {
    ADD,
    REPLACE,
    CANCEL,
    PULL,
    ACK,
    NACK,
    FAIL,
    LOSE_LEASES,
    DISPATCH
  }

  record Step(Kind kind, int which, int time) {}

  private static final int MAX_ATTEMPTS = 2;
  private static final int MAX_LOST = 3;
  private static final Instant FUTURE = Instant.parse("2190-01-01T00:00:00Z");

  private static RedisServer server;
  private static Redis redis;

  private static final class Task {
    String payload;
    Instant start;
    int place;
    int failures;
    int lost;
  }

  private record Held(Task task, Delivery<String> delivery) {}

  private static final class Model {
    final Map<String, Instant> waiting = new TreeMap<>();
    final List<Task> unread = new ArrayList<>();
    final List<Task> returned = new ArrayList<>();
    final List<Held> held = new ArrayList<>();
    final List<Delivery<String>> stale = new ArrayList<>();
    int dispatched;
    long dead;

    List<String> due() {
      return waiting.keySet().stream()
          .filter(payload -> waiting.get(payload).isBefore(FUTURE))
          .sorted(Comparator.comparing(waiting::get))
          .toList();
    }

    void dispatch(String payload) {
      Task task = new Task();
      task.payload = payload;
      task.start = waiting.remove(payload);
      task.place = dispatched++;
      unread.add(task);
    }

    Task next() {
      if (!returned.isEmpty()) {
        returned.sort(Comparator.comparingInt(task -> task.place));
        return returned.remove(0);
      }
      if (unread.isEmpty()) {
        due().stream().findFirst().ifPresent(this::dispatch);
      }
      return unread.isEmpty() ? null : unread.remove(0);
    }

    void putBack(Task task) {
      if (task.failures == MAX_ATTEMPTS || task.lost == MAX_LOST) {
        dead++;
      } else {
        returned.add(task);
      }
    }
  }

  @BeforeContainer
  static void start() {
    server = RedisServer.start();
    redis = Redis.connect(server.url());
  }

  @AfterContainer
  static void stop() {
    redis.close();
    server.close();
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    Arbitrary<Kind> kinds =
        Arbitraries.oneOf(Arbitraries.of(Kind.class), Arbitraries.of(Kind.ADD, Kind.PULL));
    Arbitrary<Integer> small = Arbitraries.integers().between(0, 7);
    return Combinators.combine(kinds, small, small)
        .as(Step::new)
        .list()
        .ofMinSize(40)
        .ofMaxSize(80);
  }

  @Property(tries = 30, seed = "20261221")
  void agreesWithTheModel(@ForAll("steps") List<Step> steps) {
    QueueOptions options =
        QueueOptions.defaults()
            .withLease(Duration.ofHours(1))
            .withMaxAttempts(MAX_ATTEMPTS)
            .withMaxLostLeases(MAX_LOST);
    DelayedQueue<String> queue = DelayedQueue.open(redis, "model", Codec.string(), options);
    queue.admin().purge();
    Model model = new Model();
    for (Step step : steps) {
      apply(step, queue, model);
      QueueStats stats = queue.admin().stats();
      long due = model.due().size();
      assertThat(List.of(stats.ready(), stats.delayed(), stats.inFlight(), stats.dead()))
          .containsExactly(
              due + model.unread.size() + model.returned.size(),
              model.waiting.size() - due,
              (long) model.held.size(),
              model.dead);
    }
    model.stale.forEach(delivery -> assertThat(delivery.ack()).isFalse());
    queue.stopConsuming();
  }

  private static void apply(Step step, DelayedQueue<String> queue, Model model) {
    String payload = "p" + step.which();
    switch (step.kind()) {
      case ADD, REPLACE -> {
        Instant start = (step.time() < 6 ? Instant.EPOCH : FUTURE).plusNanos(step.time());
        boolean replace = step.kind() == Kind.REPLACE;
        assertThat(queue.add(payload, start, replace))
            .isEqualTo(!model.waiting.containsKey(payload));
        model.waiting.merge(payload, start, (old, given) -> replace ? given : old);
      }
      case CANCEL ->
          assertThat(queue.cancel(payload)).isEqualTo(model.waiting.remove(payload) != null);
      case DISPATCH -> {
        model.due().forEach(model::dispatch);
        assertThat(DelayedQueues.of(List.of(queue)).dispatch().isPresent())
            .isEqualTo(!model.waiting.isEmpty());
      }
      case PULL -> pull(queue, model);
      case LOSE_LEASES -> {
        server.command("ZUNIONSTORE", "{model}:leases", "1", "{model}:leases", "WEIGHTS", "0");
        queue.store().outlook();
        for (Held held : model.held) {
          held.task().lost++;
          model.putBack(held.task());
          model.stale.add(held.delivery());
        }
        model.held.clear();
      }
      case ACK, NACK, FAIL -> {
        if (!model.held.isEmpty()) {
          settle(step.kind(), model.held.remove(step.which() % model.held.size()), model);
        }
      }
    }
  }

  private static void pull(DelayedQueue<String> queue, Model model) {
    Task task = model.next();
    Optional<Delivery<String>> pulled = queue.poll();
    assertThat(pulled.isPresent()).isEqualTo(task != null);
    pulled.ifPresent(
        delivery -> {
          assertThat(delivery.payload()).isEqualTo(task.payload);
          assertThat(delivery.dueAt()).contains(task.start);
          assertThat(delivery.attempt()).isEqualTo(task.failures + 1);
          model.held.add(new Held(task, delivery));
        });
  }

  private static void settle(Kind kind, Held held, Model model) {
    if (kind == Kind.ACK) {
      assertThat(held.delivery().ack()).isTrue();
      return;
    }
    if (kind == Kind.NACK) {
      assertThat(held.delivery().nack()).isTrue();
    } else {
      assertThat(held.delivery().retryAfter(Duration.ZERO)).isTrue();
      held.task().failures++;
      // Retries are ordered by the millisecond of their failure, which the model can't know.
      server.command("ZUNIONSTORE", "{model}:again", "1", "{model}:again", "WEIGHTS", "0");
    }
    model.putBack(held.task());
  }
}
