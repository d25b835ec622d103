package dev.sluice.reliable.model.tenants;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Rate;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.core.Redis;
import dev.sluice.reliable.model.tenants.TenantModel.Job;
import dev.sluice.reliable.model.tenants.TenantModel.Place;
import dev.sluice.reliable.model.tenants.TenantModel.Push;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random moves on a queue with tenants, against {@link TenantModel}. The seed decides them all. */
@Tag("slow")
@ExtendWith(RedisExtension.class)
class TenantModelTest {
  private static final int MOVES = 250;

  private Random random;
  private TenantTwins twins;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 24));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theQueueDoesWhatTheModelDoes(int seed, RedisServer server) throws InterruptedException {
    random = new Random(seed);
    try (Redis redis = Redis.connect(server.url())) {
      twins = new TenantTwins(server, redis);
      for (int number = 0; number < MOVES; number++) {
        move(number, /* mayHold= */ seed % 4 == 0);
        twins.compare();
      }
      twins.drain();
    }

    assertThat((List<?>) server.command("KEYS", "{q}:*"))
        .map(String::valueOf)
        .isSubsetOf("{q}:meta", "{q}:receipts");
    assertThat((List<?>) server.command("HKEYS", "{q}:meta"))
        .map(String::valueOf)
        .noneMatch(field -> field.startsWith("tenant"));
  }

  private void move(int number, boolean mayHold) throws InterruptedException {
    switch (random.nextInt(20)) {
      case 0, 1, 2, 3, 4, 5, 6 -> twins.push(push("job" + number, oneIn(6)), false);
      case 7 -> twins.push(push("debounced" + random.nextInt(3), true), true);
      case 8, 9, 10 -> twins.claim(pick(List.of(1, 1, 2, 5, 20)));
      case 11, 12 ->
          twins.ack(twins.model.jobsIn(Place.IN_FLIGHT).filter(job -> oneIn(2)).toList());
      case 13, 14 -> anyJob(Place.IN_FLIGHT).ifPresent(job -> settle(job, mayHold));
      case 15, 16 -> anyJob(Place.DELAYED, Place.DEAD).ifPresent(twins::requeue);
      case 17 -> anyJob(Place.values()).ifPresent(oneIn(3) ? twins::delete : twins::cancel);
      default -> operate(pick(TenantTwins.TENANTS));
    }
  }

  private void settle(Job job, boolean mayHold) {
    switch (random.nextInt(mayHold ? 5 : 4)) {
      case 0, 1 -> twins.retry(job, oneIn(2));
      case 2 -> twins.nack(job);
      case 3 -> twins.giveUp(job);
      default -> twins.holdTenant(job);
    }
  }

  private void operate(String tenant) {
    switch (random.nextInt(10)) {
      case 0, 1 -> twins.setLimits(limits());
      case 2, 3, 4 -> twins.setLimits(tenant, limits());
      case 5, 6 -> twins.setPaused(tenant, !twins.model.tenant(tenant).isPaused && oneIn(2));
      case 7, 8 -> twins.loseLeases();
      default -> {
        if (oneIn(4)) {
          twins.purge();
        } else {
          twins.purge(tenant);
        }
      }
    }
  }

  private Push push(String id, boolean delayed) {
    return new Push(
        id,
        pick(TenantTwins.TENANTS),
        pick(List.of("", "", "", "a", "g")),
        pick(List.of(0, 0, 0, -1000, 1, 1000)),
        delayed);
  }

  /** The rate is so slow that no token comes back during a run. */
  private TenantLimits limits() {
    TenantLimits limits = TenantLimits.none();
    limits = oneIn(3) ? limits.withWeight(1 + random.nextInt(3)) : limits;
    limits = oneIn(3) ? limits.withMaxInFlight(1 + random.nextInt(3)) : limits;
    limits = oneIn(5) ? limits.withRate(new Rate(4, Duration.ofDays(1), 4)) : limits;
    return oneIn(5) ? limits.withMaxDepth(2 + random.nextInt(5)) : limits;
  }

  private Optional<Job> anyJob(Place... places) {
    List<Job> jobs = twins.model.jobsIn(places).toList();
    return jobs.isEmpty() ? Optional.empty() : Optional.of(pick(jobs));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }
}
