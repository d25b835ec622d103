package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Delivery;
import dev.sluice.api.Queue;
import dev.sluice.testkit.QueueTester;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetryRulesTest extends StarterTestBase {
  sealed interface Job {}

  record Charge(String fault) implements Job {}

  record Ship() implements Job {}

  static class Methods {
    final List<String> runs = new CopyOnWriteArrayList<>();

    @QueueWorker(
        value = "q",
        maxAttempts = 3,
        noRetryFor = IllegalArgumentException.class,
        retry = {
          @Retry(on = IOException.class, delay = "${wait}", maxAttempts = 5),
          @Retry(on = UnsupportedOperationException.class, delay = "1h", maxDelay = "2h")
        })
    void charge(Charge job) throws IOException {
      runs.add(job.fault());
      switch (job.fault()) {
        case "declined" -> throw new NumberFormatException("declined");
        case "network" -> throw new IOException("network");
        case "closed" -> throw new UnsupportedOperationException("closed");
        default -> throw new IllegalStateException("other");
      }
    }

    @QueueWorker("q")
    void ship(Ship job) {
      runs.add("ship");
      throw new IllegalArgumentException("ship");
    }
  }

  static class FailWithoutThrowing {
    @QueueWorker(value = "q", noRetryFor = IOException.class)
    void charge(Delivery<Charge> job) {
      job.fail(new IOException("declined"));
    }

    @QueueWorker(value = "q", maxAttempts = 1)
    void ship(Ship job) throws InterruptedException {
      new CountDownLatch(1).await();
    }
  }

  @Test
  void aMethodsRulesAlsoHoldForATimeoutAndForAFailureThatItReports() {
    application(FailWithoutThrowing.class)
        .withPropertyValues(
            "sluice.queues.q.handler-timeout=500ms", "sluice.queues.q.retry-delay=1h")
        .run(
            context -> {
              Queue<Job> queue = open(context, Job.class);
              queue.pushAll(List.of(new Charge("declined"), new Ship()));

              await()
                  .until(() -> queue.admin().stats().dead() + queue.admin().stats().delayed() == 2);
              assertThat(QueueTester.of(queue).delayed()).isEmpty();
            });
  }

  @Test
  void eachMethodOfAQueueHasItsOwnRules() {
    application(Methods.class)
        .withPropertyValues(
            "wait=1ms", "sluice.queues.q.max-attempts=2", "sluice.queues.q.retry-delay=1ms")
        .run(
            context -> {
              Queue<Job> queue = open(context, Job.class);
              Stream.of("closed", "declined", "network", "other")
                  .map(Charge::new)
                  .forEach(queue::push);
              queue.push(new Ship());

              assertThat(awaitDead(queue, 4))
                  .anyMatch(
                      failure ->
                          failure.error().equals("java.lang.NumberFormatException: declined")
                              && failure.stackTrace().contains("Methods.charge"));
              assertThat(
                      context.getBean(Methods.class).runs.stream()
                          .collect(Collectors.groupingBy(run -> run, Collectors.counting())))
                  .isEqualTo(
                      Map.of("closed", 1L, "declined", 1L, "network", 5L, "other", 3L, "ship", 2L));
              assertThat(QueueTester.of(queue).delayed()).containsExactly(new Charge("closed"));
            });
  }
}
