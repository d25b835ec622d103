package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.status.JobState;
import dev.sluice.core.Worker;
import dev.sluice.outbox.Outbox;
import dev.sluice.reliable.ReliableQueue;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ReflectionUtils;

/** The settings {@code outbox} and {@code after-commit}, under a JDBC transaction manager. */
class PushInTransactionTest extends OutboxTestBase {
  record WantsTheStylesClass(@NamedQueue("q") ReliableQueue<String> queue) {}

  @ParameterizedTest
  @ValueSource(strings = {"outbox", "after-commit"})
  void onlyThePushesOfWhatCommitsArrive(String mode) {
    shop(mode, Jdbc.class)
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              TransactionTemplate outer = transactions(context);
              TransactionTemplate nested = transactions(context);
              nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
              TransactionTemplate apart = transactions(context);
              apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);

              queue.push("direct");
              assertThat(queue.admin().stats().ready()).isOne();
              outer.executeWithoutResult(
                  status -> {
                    queue.push("rolled back");
                    apart.executeWithoutResult(inner -> queue.push("apart"));
                    status.setRollbackOnly();
                  });
              Runnable undone =
                  () ->
                      nested.executeWithoutResult(
                          inner -> {
                            queue.push("undone");
                            inner.setRollbackOnly();
                          });
              String id =
                  outer.execute(
                      status -> {
                        undone.run();
                        String first = queue.push("a");
                        undone.run();
                        nested.executeWithoutResult(inner -> queue.pushAll(List.of("b", "c")));
                        queue.pushAsync("d", PushOptions.defaults()).join();
                        assertThatThrownBy(
                                () -> queue.push("bad", PushOptions.defaults().withBlocks(1, 1)))
                            .isInstanceOf(UnsupportedFeatureException.class);
                        assertThat(queue.status(first).state()).isEqualTo(JobState.UNKNOWN);
                        return first;
                      });

              assertThat(queued(context)).containsExactly("direct", "apart", "a", "b", "c", "d");
              assertThat(queue.admin().item(id)).isPresent();
            });
  }

  @ParameterizedTest
  @CsvSource({"outbox, true", "outbox, false", "after-commit, false"})
  void aPushFromACallbackAfterTheCommitIsNotLost(String mode, boolean autoCommit) {
    shop(mode, Jdbc.class)
        .withPropertyValues("auto-commit=" + autoCommit)
        .run(PushInTransactionTest::pushesFromCallbacks);
  }

  static void pushesFromCallbacks(ApplicationContext context) {
    Queue<String> queue = queueOf(context);
    for (List<String> inside : List.of(List.<String>of(), List.of("inside"))) {
      transactions(context)
          .executeWithoutResult(
              status -> {
                inside.forEach(queue::push);
                TransactionSynchronizationManager.registerSynchronization(
                    new TransactionSynchronization() {
                      @Override
                      public void afterCommit() {
                        queue.push("after commit");
                      }

                      @Override
                      public void afterCompletion(int outcome) {
                        queue.push("at the end");
                      }
                    });
              });
    }

    assertThat(queued(context))
        .containsExactlyInAnyOrder(
            "inside", "after commit", "after commit", "at the end", "at the end");
  }

  @Test
  void withNeitherSettingAPushIgnoresTheTransactionAndNoOutboxStarts() {
    shop("none", Jdbc.class)
        .run(
            context -> {
              transactions(context)
                  .executeWithoutResult(
                      status -> {
                        queueOf(context).push("a");
                        status.setRollbackOnly();
                      });

              assertThat(queued(context)).containsExactly("a");
              assertThat(queueOf(context)).isInstanceOf(ReliableQueue.class);
              assertThat(context).doesNotHaveBean(Outbox.class);
            });
  }

  @ParameterizedTest
  @CsvSource({"outbox, 1", "after-commit, 0"})
  void aCommitSucceedsWhileRedisIsAwayButOnlyTheOutboxKeepsItsJob(String mode, int kept) {
    shop(mode, Jdbc.class)
        .run(
            context -> {
              server.kill();
              transactions(context).executeWithoutResult(status -> queueOf(context).push("a"));
              server.restart();

              await().ignoreExceptions().until(() -> queueOf(context).admin().stats() != null);
              assertThat(queued(context)).hasSize(kept);
            });
  }

  @Test
  void aJobCanBeAwaitedRightAfterItsCommit() {
    shop("outbox", Jdbc.class)
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              queue.admin().setLimits(Limits.none().withMaxDepth(1));
              queue.push("fills the queue");
              PushOptions awaited = PushOptions.defaults().toAwait();
              String id = transactions(context).execute(status -> queue.push("a", awaited).id());
              Duration brief = Duration.ofMillis(50);
              assertThatThrownBy(() -> queue.await(id, brief)).isInstanceOf(TimeoutException.class);
              assertThatThrownBy(() -> queue.awaitAsync(id, brief).get())
                  .isInstanceOf(ExecutionException.class)
                  .hasCauseInstanceOf(TimeoutException.class);
              var end = queue.awaitAsync(id, Duration.ofMinutes(1));

              try (Worker worker = Worker.on(queue).start(job -> {})) {
                assertThat(queue.await(id, Duration.ofMinutes(1)).succeeded()).isTrue();
                assertThat(end.get().succeeded()).isTrue();
              }
              assertThat(queue.await("other", Duration.ofMinutes(1)).state())
                  .isEqualTo(JobState.UNKNOWN);
            });
  }

  @Test
  void aTransactionThatTheOutboxCannotJoinIsRefused() {
    shop("outbox", Jdbc.class)
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              TransactionTemplate readOnly = transactions(context);
              readOnly.setReadOnly(true);
              assertThatThrownBy(() -> readOnly.execute(status -> queue.push("a")))
                  .hasMessageContaining("it is read-only");

              try (HikariDataSource other = newPool()) {
                new TransactionTemplate(new JdbcTransactionManager(other))
                    .executeWithoutResult(
                        status -> {
                          assertThatThrownBy(() -> queue.push("b"))
                              .hasMessageContaining("does not use the outbox's DataSource");
                          jdbc(context).execute("SELECT 1");
                          assertThatThrownBy(() -> queue.push("c"))
                              .hasMessageContaining("does not use the outbox's DataSource");
                        });
              }
              assertThat(queued(context)).isEmpty();
            });
  }

  @Test
  void theBacklogShowsInHealthAndMeters() {
    MeterRegistry meters = new SimpleMeterRegistry();
    shop("outbox", Jdbc.class)
        .withBean(MeterRegistry.class, () -> meters)
        .withPropertyValues("sluice.metrics.interval=100ms")
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              assertThat(outboxHealth(context)).startsWith("UP {rows=0");
              queue.admin().setLimits(Limits.none().withMaxDepth(1));

              transactions(context).execute(status -> queue.pushAll(List.of("a", "b")));

              await().until(() -> meters.get("sluice.outbox.failing.rows").gauge().value() == 1);
              assertThat(outboxHealth(context)).contains("UP {rows=1", "failingRows=1", "is full");
              jdbc(context).execute("UPDATE sluice_outbox SET created_at = created_at - 300000");
              assertThat(outboxHealth(context)).startsWith("DOWN {rows=1, oldestAgeSeconds=3");
            });
  }

  @Test
  void oneSettingServesAllQueuesAndAnotherStyleCanPushAfterTheCommit() {
    shop(Jdbc.class)
        .withPropertyValues(
            "sluice.transaction=outbox",
            "sluice.outbox.relay=false",
            "sluice.queues.plain.style=fifo",
            "sluice.queues.plain.transaction=after-commit",
            "sluice.queues.plain.optional=true")
        .run(
            context -> {
              Queue<String> plain = context.getBean(QueueFactory.class).open("plain", String.class);

              transactions(context).execute(status -> queueOf(context).push("a") + plain.push("b"));

              assertThat(context.getBean(Outbox.class).backlog().rows()).isOne();
              assertThat(plain.poll().orElseThrow().payload()).isEqualTo("b");
            });
  }

  @Test
  void mistakesStopTheStartAndNameTheirProperty() {
    assertThat(failureOf(shop("outbox").withPropertyValues("sluice.outbox.create-table=false")))
        .contains("outbox-v1-h2.sql", "sluice.outbox.create-table=true");
    assertThat(failureOf(shop("outbox").withPropertyValues("sluice.outbox.table=a b")))
        .contains("The property sluice.outbox.table is wrong");
    server.flush();
    assertThat(failureOf(shop("outbox").withPropertyValues("sluice.queues.q.style=fifo")))
        .contains("sluice.queues.q.transaction is wrong", "only reliable queues");
    server.flush();
    assertThat(failureOf(shop("outbox", WantsTheStylesClass.class)))
        .contains("a queue that joins transactions is injected as Queue");
    assertThat(failureOf(shop("outbx"))).contains("sluice.queues.q.transaction");
  }

  private static JdbcTemplate jdbc(ApplicationContext context) {
    return new JdbcTemplate(context.getBean(HikariDataSource.class));
  }

  private static String outboxHealth(ApplicationContext context) {
    Object indicator = context.getBean("sluiceOutboxHealthIndicator");
    return String.valueOf(
        ReflectionUtils.invokeMethod(
            ReflectionUtils.findMethod(indicator.getClass().getInterfaces()[0], "health"),
            indicator));
  }
}
