package dev.sluice.spring.internal.outbox;

import dev.sluice.api.Message;
import dev.sluice.api.Queue;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.outbox.Outbox;
import dev.sluice.outbox.OutboxException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Puts a transaction's pushes in the outbox, on the connection of its JDBC or JPA manager. */
public final class OutboxQueue<T> extends JoiningQueue<T> {
  private static final Duration LOOK_AGAIN = Duration.ofMillis(500);

  private final Queue<T> queue;
  private final Outbox outbox;
  private final DataSource dataSource;
  private final SimpleAsyncTaskExecutor waiters = new SimpleAsyncTaskExecutor("sluice-await-");

  private OutboxQueue(Queue<T> queue, Outbox outbox) {
    super(queue);
    this.queue = queue;
    this.outbox = outbox;
    this.dataSource = outbox.dataSource();
    if (dataSource instanceof TransactionAwareDataSourceProxy) {
      throw new IllegalStateException(
          "Start the Outbox bean on the pool behind the TransactionAwareDataSourceProxy: through the proxy it would commit its caller's transaction");
    }
    waiters.setDaemon(true);
  }

  public static <T> Queue<T> around(Queue<T> queue, Outbox outbox) {
    return new OutboxQueue<>(queue, outbox);
  }

  /** A proxy would lend the outbox its caller's connection, whose transaction it would commit. */
  static DataSource behindProxy(DataSource dataSource) {
    DataSource target =
        dataSource instanceof TransactionAwareDataSourceProxy proxy
            ? proxy.getTargetDataSource()
            : null;
    return target == null ? dataSource : target;
  }

  @Override
  List<String> join(List<Message<T>> messages) {
    if (TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
      throw refusal("it is read-only");
    }
    Connection connection = connectionOfTransaction();
    try {
      List<String> ids = outbox.pushEach(connection, queue, messages);
      callback(
              AtTheEnd.class,
              end -> end.queue == queue,
              () -> new AtTheEnd(queue, outbox, connection))
          .inserted();
      return ids;
    } finally {
      DataSourceUtils.releaseConnection(connection, dataSource);
    }
  }

  /** A job that is unknown may still be in the table. */
  @Override
  public JobStatus await(String id, Duration timeout)
      throws InterruptedException, TimeoutException {
    long deadline = System.nanoTime() + timeout.toNanos();
    JobStatus status = queue.await(id, timeout);
    if (status.state() != JobState.UNKNOWN) {
      return status;
    }
    awaitArrival(id, deadline);
    return queue.await(id, timeUntil(deadline));
  }

  @Override
  public CompletableFuture<JobStatus> awaitAsync(String id, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    Runnable relayed =
        () -> {
          try {
            awaitArrival(id, deadline);
          } catch (InterruptedException | TimeoutException e) {
            throw new CompletionException(e);
          }
        };
    return queue
        .awaitAsync(id, timeout)
        .thenCompose(
            status ->
                status.state() != JobState.UNKNOWN
                    ? CompletableFuture.completedFuture(status)
                    : CompletableFuture.runAsync(relayed, waiters)
                        .thenCompose(done -> queue.awaitAsync(id, timeUntil(deadline))));
  }

  /** Other rows can stay for long, such as a full tenant's, so it also looks for the job itself. */
  private void awaitArrival(String id, long deadline)
      throws InterruptedException, TimeoutException {
    while (!outbox.awaitRelayed(queue, Collections.min(List.of(LOOK_AGAIN, timeUntil(deadline))))
        && queue.status(id).state() == JobState.UNKNOWN) {
      if (System.nanoTime() - deadline >= 0) {
        throw new TimeoutException("Jobs for queue \"" + name() + "\" are still in the outbox");
      }
    }
  }

  private static Duration timeUntil(long deadline) {
    return Duration.ofNanos(Math.max(1_000_000, deadline - System.nanoTime()));
  }

  private Connection connectionOfTransaction() {
    String foreign = "its transaction manager does not use the outbox's DataSource";
    if (!(TransactionSynchronizationManager.getResource(dataSource)
        instanceof ConnectionHolder holder)) {
      throw refusal(foreign);
    }
    Connection connection = DataSourceUtils.getConnection(dataSource);
    try {
      // JdbcTemplate leaves such a connection with a transaction that is on another database.
      if (holder.isSynchronizedWithTransaction() && connection.getAutoCommit()) {
        DataSourceUtils.releaseConnection(connection, dataSource);
        throw refusal(foreign);
      }
    } catch (SQLException e) {
      throw new OutboxException("The transaction's connection failed: " + e.getMessage(), e);
    }
    return connection;
  }

  private IllegalStateException refusal(String reason) {
    return new IllegalStateException(
        "A push to queue \"%s\" can't join this transaction, since %s".formatted(name(), reason));
  }

  /**
   * Starts the relay after the commit. Another callback may push when the commit is already over,
   * which Spring does not let us see at the time, so such a row gets a commit of its own here.
   */
  private static final class AtTheEnd implements TransactionSynchronization {
    private final Queue<?> queue;
    private final Outbox outbox;
    private final Connection connection;
    private boolean insertedSinceCommitBegan;

    AtTheEnd(Queue<?> queue, Outbox outbox, Connection connection) {
      this.queue = queue;
      this.outbox = outbox;
      this.connection = connection;
    }

    void inserted() {
      insertedSinceCommitBegan = true;
    }

    @Override
    public void beforeCompletion() {
      insertedSinceCommitBegan = false;
    }

    @Override
    public void afterCompletion(int status) {
      if (status != STATUS_COMMITTED) {
        return;
      }
      try {
        if (insertedSinceCommitBegan && !connection.getAutoCommit()) {
          connection.commit();
        }
      } catch (SQLException e) {
        throw new OutboxException("A job that was pushed after the commit may be lost", e);
      } finally {
        outbox.committed(queue);
      }
    }
  }
}
