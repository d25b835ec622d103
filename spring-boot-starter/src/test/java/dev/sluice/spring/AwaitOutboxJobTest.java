package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.status.JobState;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.core.Worker;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;

/** Waiting for a job reads the outbox's table, and must depend on no more than that job. */
class AwaitOutboxJobTest extends OutboxTestBase {
  private static final Duration LONG = Duration.ofSeconds(15);

  static class Proxied {
    @Bean
    @Primary
    TransactionAwareDataSourceProxy proxy(HikariDataSource pool) {
      return new TransactionAwareDataSourceProxy(pool);
    }
  }

  @Test
  void aWaitInsideATransactionDoesNotCommitIt() {
    shop("outbox", Jdbc.class, Proxied.class)
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              transactions(context)
                  .executeWithoutResult(
                      status -> {
                        queue.push("rolled back");
                        assertThat(stateAfterAWait(queue, "other")).isEqualTo(JobState.UNKNOWN);
                        status.setRollbackOnly();
                      });

              assertThat(queued(context)).isEmpty();
            });
  }

  @Test
  void theRowsOfAFullTenantHoldUpNoWaitForAnothersJob() {
    shop("outbox", Jdbc.class)
        .run(
            context -> {
              Queue<String> queue = queueOf(context);
              queue.admin().tenants().setLimits("full", TenantLimits.none().withMaxDepth(1));
              PushOptions full =
                  PushOptions.defaults().withTenant("full").withDelay(Duration.ofHours(1));
              PushOptions awaited = PushOptions.defaults().withTenant("other").toAwait();
              transactions(context).execute(status -> queue.pushAll(List.of("a", "b"), full));
              // Beginning before the commit makes sure that the wait finds the job unknown.
              var end = queue.awaitAsync("c", LONG);
              transactions(context).execute(status -> queue.push("c", awaited.withId("c")));

              try (Worker worker = Worker.on(queue).start(job -> {})) {
                assertThat(end.get().succeeded()).isTrue();
              }
            });
  }

  private static JobState stateAfterAWait(Queue<?> queue, String id) {
    try {
      return queue.await(id, LONG).state();
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }
}
