package dev.sluice.benchmarks.scenario.outbox;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerClient;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import dev.sluice.benchmarks.measure.Tally;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** db-scheduler with its strategy for high throughput, which locks a batch as it fetches it. */
final class DbScheduler implements SqlQueue {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  private final Shop shop;
  private final int threads;
  private final double batchPerThread;
  private final AtomicLong ids = new AtomicLong();
  private final OneTimeTask<byte[]> task;
  private final SchedulerClient client;
  private volatile Consumer<byte[]> handler = payload -> {};

  DbScheduler(Shop shop, int threads, double batchPerThread) {
    this.shop = shop;
    this.threads = threads;
    this.batchPerThread = batchPerThread;
    // Only the index that polling needs, since each further one slows its writes.
    shop.execute(
        """
        CREATE TABLE IF NOT EXISTS scheduled_tasks (
          task_name TEXT, task_instance TEXT, task_data BYTEA, execution_time TIMESTAMPTZ NOT NULL,
          picked BOOLEAN NOT NULL, picked_by TEXT, last_success TIMESTAMPTZ, last_failure TIMESTAMPTZ,
          consecutive_failures INT, last_heartbeat TIMESTAMPTZ, version BIGINT NOT NULL,
          PRIMARY KEY (task_name, task_instance));
        CREATE INDEX IF NOT EXISTS due_tasks ON scheduled_tasks (execution_time)
        """);
    task =
        Tasks.oneTime("order", byte[].class)
            .execute((instance, context) -> handler.accept(instance.getData()));
    client = SchedulerClient.Builder.create(shop.inTransaction(), task).build();
  }

  @Override
  public AutoCloseable start(Consumer<byte[]> newHandler) {
    handler = newHandler;
    shop.execute("TRUNCATE scheduled_tasks");
    Scheduler scheduler =
        Scheduler.create(shop.pool(), task)
            .threads(threads)
            .pollingInterval(POLL_INTERVAL)
            .pollUsingLockAndFetch(1, batchPerThread)
            .build();
    scheduler.start();
    return () -> {
      Tally.awaitNone("tasks", () -> shop.count("scheduled_tasks"));
      scheduler.stop();
    };
  }

  /** Unlike {@code schedule}, a batch does not first ask whether the task exists. */
  @Override
  public void push(byte[] payload) {
    client.scheduleBatch(
        List.of(task.instance(Long.toString(ids.incrementAndGet()), payload)), Instant.now());
  }
}
