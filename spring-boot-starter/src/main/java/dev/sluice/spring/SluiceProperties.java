package dev.sluice.spring;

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
 * @param workers Settings of all workers.
 * @param metrics Meters for Micrometer.
 * @param tracing Traces through Micrometer Observation.
 * @param dashboard The web dashboard.
 */
@ConfigurationProperties(prefix = "sluice", ignoreUnknownFields = false)
record SluiceProperties(
    @Nullable String namespace,
    @DefaultValue Redis redis,
    @DefaultValue Map<String, QueueProperties> queues,
    @DefaultValue Workers workers,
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
  record Redis(
      @Nullable String url,
      @DefaultValue("8") int poolSize,
      @Nullable Duration connectTimeout,
      @Nullable Duration timeout,
      @DefaultValue("false") boolean connectLater) {}

  /**
   * All workers.
   *
   * @param enabled Whether the methods with QueueWorker run in this process.
   * @param gracePeriod How long shutdown waits for running handlers before it interrupts them.
   */
  record Workers(
      @DefaultValue("true") boolean enabled, @DefaultValue("25s") Duration gracePeriod) {}

  /**
   * Meters.
   *
   * @param enabled Whether to register meters when the application has a MeterRegistry.
   * @param interval Time between readings of the queues' depths.
   * @param maxQueues Most queues that have a tag value of their own.
   */
  record Metrics(
      @DefaultValue("true") boolean enabled,
      @DefaultValue("10s") Duration interval,
      @DefaultValue("200") int maxQueues) {}

  /**
   * Traces.
   *
   * @param enabled Whether to trace pushes and handlers when the application has a Tracer.
   */
  record Tracing(@DefaultValue("true") boolean enabled) {}

  /**
   * The dashboard.
   *
   * @param enabled Whether to serve the dashboard, which needs the dependency dev.sluice:dashboard.
   * @param host Address to listen on. Any but loopback needs a password or an Authenticator bean.
   * @param port The dashboard's own port; 0 picks a free one.
   * @param pathPrefix Path before every page, such as /ops/queues.
   * @param username User for basic authentication.
   * @param password Password for basic authentication.
   * @param allowUnauthenticated Whether to serve beyond loopback with no authentication.
   * @param allowedHosts More names that the Host header may hold, such as that of a proxy.
   * @param readOnly Whether to refuse every action.
   */
  record Dashboard(
      @DefaultValue("false") boolean enabled,
      @DefaultValue("127.0.0.1") String host,
      @DefaultValue("8090") int port,
      @Nullable String pathPrefix,
      @DefaultValue("admin") String username,
      @Nullable String password,
      @DefaultValue("false") boolean allowUnauthenticated,
      @DefaultValue List<String> allowedHosts,
      @DefaultValue("false") boolean readOnly) {}

  QueueProperties queue(String name) {
    return queues.getOrDefault(name, QueueProperties.NONE);
  }
}
