package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Queue;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.State;
import dev.sluice.testkit.QueueTester;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * These tests run under each Spring Boot that we support, so they use only what all of those have.
 */
@ExtendWith(RedisExtension.class)
abstract class StarterTestBase {
  private static final Class<?> JACKSON =
      firstPresent(
          "org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration",
          "org.springframework.boot.autoconfigure.jackson.JacksonAutoConfiguration");

  static class Sink {
    @QueueWorker("q")
    void take(String text) {}
  }

  RedisServer server;

  @BeforeEach
  final void takeServer(RedisServer server) {
    this.server = server;
  }

  /** An application on this test's server. */
  final ApplicationContextRunner application(Class<?>... beans) {
    return new ApplicationContextRunner()
        .withConfiguration(AutoConfigurations.of(SluiceAutoConfiguration.class))
        .withUserConfiguration(beans)
        .withPropertyValues("sluice.redis.url=" + server.url());
  }

  /** An application with a {@link Sink}, and these properties of {@code spring.data.redis}. */
  final ApplicationContextRunner springData(String... properties) {
    return application(Sink.class)
        .withPropertyValues("sluice.redis.url=")
        .withPropertyValues(
            Stream.of(properties).map(p -> "spring.data.redis." + p).toArray(String[]::new));
  }

  static void runsAnItem(ApplicationContextRunner application) {
    application.run(
        context -> {
          Queue<String> queue = context.getBean(QueueFactory.class).open("q", String.class);
          queue.push("a");
          QueueTester.of(queue).awaitEmpty();
          assertThat(queue.admin().stats().totals().acked()).isEqualTo(1);
        });
  }

  static ApplicationContextRunner withJackson(ApplicationContextRunner application) {
    return application.withConfiguration(AutoConfigurations.of(JACKSON));
  }

  /** All that is printed about an application that must not start. */
  static String failureOf(ApplicationContextRunner application) {
    AtomicReference<Throwable> failure = new AtomicReference<>();
    application.run(context -> failure.set(context.getStartupFailure()));
    assertThat(failure.get()).as("the failure at start").isNotNull();
    StringWriter trace = new StringWriter();
    failure.get().printStackTrace(new PrintWriter(trace));
    return trace.toString();
  }

  /** A class that has another name in each version of Spring Boot. */
  static Class<?> firstPresent(String... names) {
    return Stream.of(names)
        .filter(name -> ClassUtils.isPresent(name, null))
        .map(name -> ClassUtils.resolveClassName(name, null))
        .findFirst()
        .orElseThrow();
  }

  // By reflection, since the indicator's interface differs between Boot 3 and 4.
  static String health(ApplicationContext context) {
    Object indicator = context.getBean("sluiceHealthIndicator");
    return String.valueOf(
        ReflectionUtils.invokeMethod(
            ReflectionUtils.findMethod(indicator.getClass().getInterfaces()[0], "health"),
            indicator));
  }

  static <T> Queue<T> open(ApplicationContext context, Class<T> type) {
    return context.getBean(QueueFactory.class).open("q", type);
  }

  /** Waits until so many items are dead, and gives their failures. */
  static List<Item.Failure> awaitDead(Queue<?> queue, int count) {
    await().until(() -> queue.admin().stats().dead() == count);
    return QueueTester.of(queue).items(State.DEAD).stream().map(Item::failure).toList();
  }

  static ConditionFactory await() {
    return Awaitility.await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(1));
  }
}
