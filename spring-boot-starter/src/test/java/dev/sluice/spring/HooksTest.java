package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Delivery;
import dev.sluice.api.Interceptor;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.testkit.QueueTester;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

class HooksTest extends StarterTestBase {
  static class Hooks {
    final List<String> calls = new CopyOnWriteArrayList<>();

    @Bean
    @Order(2)
    Interceptor inner() {
      return noting("inner");
    }

    @Bean
    @Order(1)
    Interceptor outer() {
      return noting("outer");
    }

    @Bean
    DeadJobListener alerts(@NamedQueue("alerts") Queue<String> alerts) {
      return job -> alerts.push(job.payload().orElseThrow() + ": " + job.error());
    }

    @QueueWorker(value = "q", maxAttempts = 1)
    void run(String text, Delivery<String> job) {
      calls.add("run " + new TreeMap<>(job.headers()).keySet());
      throw new IllegalStateException("broken");
    }

    private Interceptor noting(String name) {
      return new Interceptor() {
        @Override
        public PushOptions beforePush(Push push) {
          return push.options().withHeader(name, "yes");
        }

        @Override
        public void aroundRun(Delivery<?> job, Next next) throws Exception {
          calls.add(name);
          next.run();
        }
      };
    }
  }

  @Test
  void beansInterceptInOrderAndAListenerCanPush() {
    application(Hooks.class)
        .run(
            context -> {
              open(context, String.class).push("a");

              QueueTester<String> alerts =
                  QueueTester.of(context.getBean(QueueFactory.class).open("alerts", String.class));
              await().until(() -> !alerts.pending().isEmpty());
              assertThat(alerts.pending())
                  .containsExactly("a: java.lang.IllegalStateException: broken");
              assertThat(context.getBean(Hooks.class).calls)
                  .containsExactly("outer", "inner", "run [inner, outer]");
            });
  }

  @Test
  void aListenerLeavesAQueueWithoutDeadJobsAlone() {
    runsAnItem(
        application(Sink.class)
            .withBean(DeadJobListener.class, () -> job -> {})
            .withPropertyValues("sluice.queues.q.style=fifo"));
  }
}
