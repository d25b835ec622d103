package dev.sluice.cli.action;

import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.internal.Checks;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Observer;
import dev.sluice.embedded.EmbeddedRedis;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Which Redis to use: the flag's, else the environment's, else the embedded one. */
public final class Connection {
  public static final String URL_VARIABLE = "SLUICE_REDIS_URL";
  public static final String NAMESPACE_VARIABLE = "SLUICE_NAMESPACE";
  public static final String PORT_VARIABLE = "SLUICE_EMBEDDED_PORT";
  public static final int EMBEDDED_PORT = 6479;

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
    Optional<String> named = namedUrl();
    try {
      return connect(named.orElseGet(() -> "redis://" + EmbeddedRedis.HOST + ":" + embeddedPort()));
    } catch (RedisUnavailableException e) {
      String wayOut =
          named.isPresent()
              ? "Check that it runs, and the URL in " + (url == null ? URL_VARIABLE : "--redis")
              : "Start \"sluice serve\", or name a Redis with --redis or " + URL_VARIABLE;
      throw new CommandException(
          String.valueOf(e.getMessage()).replaceFirst("\\.?$", ". ") + wayOut, e);
    }
  }

  public Redis connect(String redisUrl) {
    Redis.Builder builder = Redis.builder(redisUrl);
    Optional.ofNullable(observer).ifPresent(builder::observer);
    Optional.ofNullable(namespace)
        .or(() -> terminal.variable(NAMESPACE_VARIABLE))
        .ifPresent(builder::namespace);
    return builder.connect();
  }
}
