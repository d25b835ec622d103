package dev.sluice.spring.internal.properties;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * All that is under {@code sluice}. IDEs show the descriptions here, so they are plain text.
 *
 * @param namespace Prefix of every key, without the colon.
 * @param redis The connection.
 * @param queues Settings of each queue, by its name.
 * @param encryptionKeys AES keys in Base64, by their ids.
 * @param transaction What a push does in a transaction, unless its queue says otherwise.
 * @param outbox The table through which jobs commit with a transaction.
 * @param workers Settings of all workers.
 * @param recurring Settings of all recurring jobs.
 * @param metrics Meters for Micrometer.
 * @param tracing Traces through Micrometer Observation.
 * @param dashboard The web dashboard.
 */
@ConfigurationProperties(prefix = "sluice", ignoreUnknownFields = false)
public record SluiceProperties(
    @Nullable String namespace,
    @DefaultValue Redis redis,
    @DefaultValue Map<String, QueueProperties> queues,
    @DefaultValue Map<String, String> encryptionKeys,
    @DefaultValue("none") TransactionMode transaction,
    @DefaultValue OutboxProperties outbox,
    @DefaultValue Workers workers,
    @DefaultValue Recurring recurring,
    @DefaultValue Metrics metrics,
    @DefaultValue Tracing tracing,
    @DefaultValue Dashboard dashboard) {

  /**
   * The connection.
   *
   * @param url URL of one server, Sentinel or a Cluster. Without it, spring.data.redis applies.
   * @param poolSize Most connections to each server.
   * @param connectTimeout How long making a connection may take; 2 seconds if set nowhere.
   * @param timeout How long a call waits for a connection, then its reply; 5 seconds if set
   *     nowhere.
   * @param connectLater Whether the application starts while Redis is away, and connects when it
   *     comes.
   */
  public record Redis(
      @Nullable String url,
      @DefaultValue("8") int poolSize,
      @Nullable Duration connectTimeout,
      @Nullable Duration timeout,
      @DefaultValue("true") boolean connectLater) {}

  /**
   * All workers.
   *
   * @param enabled Whether the methods with QueueWorker run in this process.
   * @param gracePeriod How long shutdown waits for running handlers before it interrupts them.
   * @param executor Name of an Executor bean that runs the handlers.
   */
  public record Workers(
      @DefaultValue("true") boolean enabled,
      @DefaultValue("25s") Duration gracePeriod,
      @Nullable String executor) {}

  /**
   * Recurring jobs.
   *
   * @param removeAfter How long a schedule that has left the code must be without a worker before
   *     it is removed.
   */
  public record Recurring(@DefaultValue("5m") Duration removeAfter) {}

  /**
   * Meters.
   *
   * @param enabled Whether to register meters when the application has a MeterRegistry.
   * @param interval Time between readings of the queues' depths.
   * @param maxQueues Most queues that have a tag value of their own.
   */
  public record Metrics(
      @DefaultValue("true") boolean enabled,
      @DefaultValue("10s") Duration interval,
      @DefaultValue("200") int maxQueues) {}

  /**
   * Traces.
   *
   * @param enabled Whether to trace pushes and handlers when the application has a Tracer.
   */
  public record Tracing(@DefaultValue("true") boolean enabled) {}

  /**
   * The dashboard.
   *
   * @param enabled Whether to serve the dashboard, which needs the dependency dev.sluice:dashboard.
   * @param server Whether it has its own port, or is on the application's.
   * @param roles Roles or authorities that may change queues on the application's port; * for
   *     everyone who is signed in.
   * @param readOnlyRoles Roles or authorities that may only look.
   * @param host Address to listen on. Any but loopback needs a password or an Authenticator bean.
   * @param port The dashboard's own port; 0 picks a free one.
   * @param pathPrefix Path before every page, such as /ops/queues; /sluice on the application's
   *     port.
   * @param username User for basic authentication.
   * @param password Password for basic authentication.
   * @param allowUnauthenticated Whether to serve beyond loopback with no authentication.
   * @param allowedHosts More names that the Host header may hold, such as that of a proxy.
   * @param readOnly Whether to refuse every action.
   */
  public record Dashboard(
      @DefaultValue("false") boolean enabled,
      @DefaultValue("own") Server server,
      @DefaultValue("SLUICE_OPERATOR") List<String> roles,
      @DefaultValue("SLUICE_VIEWER") List<String> readOnlyRoles,
      @DefaultValue("127.0.0.1") String host,
      @DefaultValue("8090") int port,
      @Nullable String pathPrefix,
      @DefaultValue("admin") String username,
      @Nullable String password,
      @DefaultValue("false") boolean allowUnauthenticated,
      @DefaultValue List<String> allowedHosts,
      @DefaultValue("false") boolean readOnly) {}

  /** Which web server serves the dashboard. */
  public enum Server {
    OWN,
    APPLICATION
  }

  public QueueProperties queue(String name) {
    return queues.getOrDefault(name, QueueProperties.NONE);
  }
}
