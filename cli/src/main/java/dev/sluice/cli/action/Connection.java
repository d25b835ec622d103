package dev.sluice.cli.action;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.internal.Checks;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.core.CredentialsSupplier;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import dev.sluice.embedded.EmbeddedRedis;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Which Redis to use: the flag's, else the environment's, else the embedded one. */
public final class Connection {
  public static final String URL_VARIABLE = "SLUICE_REDIS_URL";
  public static final String NAMESPACE_VARIABLE = "SLUICE_NAMESPACE";
  public static final String PASSWORD_FILE_VARIABLE = "SLUICE_REDIS_PASSWORD_FILE";
  public static final String PORT_VARIABLE = "SLUICE_EMBEDDED_PORT";
  public static final int EMBEDDED_PORT = 6479;

  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

  private final Terminal terminal;

  @Option(
      names = "--redis",
      paramLabel = "URL",
      scope = ScopeType.INHERIT,
      description = {
        "redis://[user:password@]host[:port][/db], rediss://...,",
        "redis+sentinel://host,.../master or redis+cluster://host,...",
        "Default: " + URL_VARIABLE + ", else the embedded Redis."
      })
  public @Nullable String url;

  @Option(
      names = "--namespace",
      paramLabel = "NAME",
      scope = ScopeType.INHERIT,
      description = "A prefix for every key. Default: " + NAMESPACE_VARIABLE + ", else none.")
  public @Nullable String namespace;

  @Option(
      names = "--redis-password-file",
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description =
          "Redis's password or token, read anew for each connection. Default: "
              + PASSWORD_FILE_VARIABLE
              + ".")
  public @Nullable Path passwordFile;

  public @Nullable Observer observer;

  public Connection(Terminal terminal) {
    this.terminal = terminal;
  }

  public Optional<String> namedUrl() {
    return Optional.ofNullable(url).or(() -> terminal.variable(URL_VARIABLE));
  }

  public int embeddedPort() {
    String port = terminal.variable(PORT_VARIABLE).orElse(String.valueOf(EMBEDDED_PORT));
    if (!port.matches("\\d{1,5}")) {
      throw new IllegalArgumentException(
          PORT_VARIABLE + " must be a port, not " + Text.quote(port));
    }
    return Checks.between(PORT_VARIABLE, 1, 65_535, Integer.parseInt(port));
  }

  public Redis connect() {
    try {
      return builder().connect();
    } catch (RedisUnavailableException e) {
      if (e.getCause() instanceof IOException) {
        // The password file is at fault, and the message says so.
        throw e;
      }
      String wayOut =
          namedUrl().isPresent()
              ? "Check that it runs, and the URL in " + (url == null ? URL_VARIABLE : "--redis")
              : "Start \"sluice serve\", or name a Redis with --redis or " + URL_VARIABLE;
      throw new CommandException(
          String.valueOf(e.getMessage()).replaceFirst("\\.?$", ". ") + wayOut, e);
    }
  }

  /** Connects to an embedded Redis, which has no password. */
  public Redis connect(String redisUrl) {
    return builder(redisUrl).connect();
  }

  /** Tries until Redis is there. Returns empty if the command is asked to stop before that. */
  public Optional<Redis> awaitRedis() {
    terminal.stop().heed();
    String lastReason = "";
    do {
      try {
        return Optional.of(builder().connect());
      } catch (RedisUnavailableException e) {
        String reason = String.valueOf(e.getMessage());
        if (!reason.equals(lastReason)) {
          terminal.warn("Waiting for Redis. " + reason);
          lastReason = reason;
        }
      }
    } while (!terminal.stop().comesWithin(BETWEEN_TRIES));
    return Optional.empty();
  }

  private Redis.Builder builder() {
    Redis.Builder builder =
        builder(namedUrl().orElseGet(() -> "redis://" + EmbeddedRedis.HOST + ":" + embeddedPort()));
    Optional.ofNullable(passwordFile)
        .or(() -> terminal.variable(PASSWORD_FILE_VARIABLE).map(Path::of))
        .map(CredentialsSupplier::passwordFile)
        .ifPresent(builder::credentials);
    return builder;
  }

  private Redis.Builder builder(String redisUrl) {
    Redis.Builder builder = Redis.builder(redisUrl);
    Optional.ofNullable(observer).ifPresent(builder::observer);
    Optional.ofNullable(namespace)
        .or(() -> terminal.variable(NAMESPACE_VARIABLE))
        .ifPresent(builder::namespace);
    return builder;
  }
}
