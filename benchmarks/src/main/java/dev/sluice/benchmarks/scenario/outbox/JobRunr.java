package dev.sluice.benchmarks.scenario.outbox;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.jobrunr.server.BackgroundJobServerConfiguration.usingStandardBackgroundJobServerConfiguration;

import dev.sluice.benchmarks.measure.Tally;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jobrunr.jobs.lambdas.JobRequest;
import org.jobrunr.jobs.lambdas.JobRequestHandler;
import org.jobrunr.jobs.mappers.JobMapper;
import org.jobrunr.scheduling.JobRequestScheduler;
import org.jobrunr.server.BackgroundJobServer;
import org.jobrunr.server.JobActivator;
import org.jobrunr.storage.StorageProvider;
import org.jobrunr.storage.sql.postgres.PostgresStorageProvider;
import org.jobrunr.utils.mapper.JsonMapper;
import org.jobrunr.utils.mapper.jackson.JacksonJsonMapper;

/**
 * The free JobRunr, with two favours. It gets the transaction's connection, so that an order and
 * its job cost one commit. And it is told to look for jobs far more often than its settings allow.
 */
public final class JobRunr implements SqlQueue {
  private static final int LOOK_EVERY_MILLIS = 20;

  /** JobRunr stores it as JSON. */
  public static final class Request implements JobRequest {
    public String payload = "";

    @Override
    public Class<Handler> getJobRequestHandler() {
      return Handler.class;
    }
  }

  /** JobRunr calls it by reflection. */
  public record Handler(Consumer<byte[]> handler) implements JobRequestHandler<Request> {
    @Override
    public void run(Request request) {
      handler.accept(request.payload.getBytes(US_ASCII));
    }
  }

  private final Shop shop;
  private final int workers;
  private final JsonMapper json = new JacksonJsonMapper();
  private final StorageProvider storage;
  private final JobRequestScheduler scheduler;

  JobRunr(Shop shop, int workers) {
    this.shop = shop;
    this.workers = workers;
    storage = new PostgresStorageProvider(shop.inTransaction());
    storage.setJobMapper(new JobMapper(json));
    scheduler = new JobRequestScheduler(storage);
  }

  @Override
  public AutoCloseable start(Consumer<byte[]> handler) {
    shop.execute("TRUNCATE jobrunr_jobs");
    JobActivator activator =
        new JobActivator() {
          @Override
          public <T> T activateJob(Class<T> type) {
            return type.cast(new Handler(handler));
          }
        };
    BackgroundJobServer server =
        new BackgroundJobServer(
            storage,
            json,
            activator,
            usingStandardBackgroundJobServerConfiguration()
                .andWorkerCount(workers)
                .andPollIntervalInSeconds(5));
    server.start();
    Tally.awaitNone("servers that are starting", () -> server.isNotReadyToProcessJobs() ? 1 : 0);
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    var unused =
        timer.scheduleWithFixedDelay(
            () -> {
              server.getJobSteward().notifyThreadOccupied();
              server.getJobSteward().notifyThreadIdle();
            },
            0,
            LOOK_EVERY_MILLIS,
            TimeUnit.MILLISECONDS);
    return () -> {
      timer.shutdown();
      Tally.awaitNone("jobs", () -> shop.count("jobrunr_jobs WHERE state <> 'SUCCEEDED'"));
      server.stop();
    };
  }

  @Override
  public void push(byte[] payload) {
    Request request = new Request();
    request.payload = new String(payload, US_ASCII);
    scheduler.enqueue(request);
  }
}
