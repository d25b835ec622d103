package dev.sluice.core.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Exchange;
import dev.sluice.core.spi.Outcome;
import dev.sluice.core.spi.Settlement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Answers come late, in any order or not at all, and the scheduler is only called after an event or
 * at the time that it asks for. Every item must still run once, and with one slot in order.
 */
class RandomEventsTest extends SchedulerFixture {
  private static final int ITEMS = 300;

  private record Event(long at, Runnable action) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::at));
  private final List<Deque<Claim>> ready = new ArrayList<>();
  private final List<List<Claim>> pushed = new ArrayList<>();
  private final List<List<Claim>> ran = new ArrayList<>();
  private final Map<Call, Exchange.Result> answers = new HashMap<>();
  private final Set<String> underWay = new HashSet<>();
  private Random random;
  private int acked;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 40));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyItemRunsOnce(long seed) {
    random = new Random(seed);
    int queues = 1 + random.nextInt(6);
    int size = random.nextBoolean() ? 1 : 1 + random.nextInt(30);
    create(
        size,
        IntStream.range(0, queues)
            .mapToObj(i -> queue(1 + random.nextInt(4), "server " + random.nextInt(2)))
            .toList());
    IntStream.range(0, queues).forEach(this::pushOverTime);

    while (acked < queues * ITEMS || !scheduler.isIdle()) {
      plan().forEach(this::send);
      startAll().forEach(this::run);
      long alarm = scheduler.nextPlanAt(now);
      assertThat(alarm).as("the next alarm").isGreaterThan(now);
      if (events.isEmpty() || alarm < events.element().at()) {
        now = alarm;
      } else {
        now = events.element().at();
        events.remove().action().run();
      }
      assertThat(now).as("the time that it takes").isLessThan(millis(600_000));
    }

    for (int queue = 0; queue < queues; queue++) {
      assertThat(ran.get(queue)).isEqualTo(pushed.get(queue));
    }
  }

  private void pushOverTime(int queue) {
    ready.add(new ArrayDeque<>());
    pushed.add(new ArrayList<>());
    ran.add(new ArrayList<>());
    for (int batch = 0; batch < 10; batch++) {
      after(
          random.nextInt(2000),
          () -> {
            List<Claim> claims = claims(ITEMS / 10);
            pushed.get(queue).addAll(claims);
            ready.get(queue).addAll(claims);
            scheduler.wakeUp(queue, now);
          });
    }
  }

  private void run(WorkItem item) {
    ran.get(item.queueIndex()).add(item.claim());
    double millis = random.nextInt(50) == 0 ? random.nextInt(1500) : 0.01;
    after(millis, () -> ack(item, millis));
  }

  private void send(Request request) {
    String sequence = request.queueIndex() + " " + request.kind();
    assertThat(underWay.add(sequence)).as("the only one of its kind").isTrue();
    after(
        delay(),
        () -> {
          boolean arrives = random.nextInt(20) > 0;
          Exchange.Result result =
              arrives
                  ? answers.computeIfAbsent(request.exchange().call(), call -> perform(request))
                  : null;
          after(
              delay(),
              () -> {
                underWay.remove(sequence);
                if (result == null || random.nextInt(20) == 0) {
                  scheduler.failed(request, away(), now);
                } else {
                  answer(request, result);
                }
              });
        });
  }

  private Exchange.Result perform(Request request) {
    Deque<Claim> items = ready.get(request.queueIndex());
    List<Settlement> settlements = request.exchange().settlements();
    for (int i = settlements.size() - 1; i >= 0; i--) {
      if (settlements.get(i).outcome().equals(Outcome.RELEASE)) {
        items.addFirst(settlements.get(i).claim());
      } else {
        acked++;
      }
    }
    List<Claim> claims = new ArrayList<>();
    while (!items.isEmpty() && claims.size() < request.exchange().maxItems()) {
      claims.add(items.remove());
    }
    Duration due = random.nextInt(10) == 0 ? Duration.ofMillis(random.nextInt(100)) : null;
    return new Exchange.Result(claims, Set.of(), !items.isEmpty(), due, false);
  }

  private double delay() {
    return random.nextInt(30) == 0 ? random.nextInt(400) : random.nextDouble();
  }

  private void after(double millis, Runnable action) {
    events.add(new Event(now + millis(millis), action));
  }
}
