package dev.sluice.cli.serve;

import dev.sluice.cli.action.Connection;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.core.Redis;
import dev.sluice.embedded.EmbeddedRedis;
import dev.sluice.embedded.PortInUseException;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice serve}. */
@Command(
    name = "serve",
    description = {
      "Run the dashboard, and a Redis unless you name one.",
      "The embedded Redis listens on 127.0.0.1:"
          + Connection.EMBEDDED_PORT
          + ", where the other commands look for it."
    },
    footer = {
      "  sluice serve",
      "  sluice serve --okq-port 4777",
      "  sluice serve --redis redis://cache:6379 --host 0.0.0.0 --password-file secret.txt"
    })
public final class ServeCommand extends ServerAction {
  @Option(
      names = "--data",
      paramLabel = "DIRECTORY",
      description = "Where the embedded Redis keeps its data. Default: sluice-data.")
  Path data = Path.of("sluice-data");

  @Mixin final OkqFlags okqFlags = new OkqFlags();

  public ServeCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected Redis connect() {
    if (connection.namedUrl().isPresent()) {
      Redis redis = connection.connect();
      note("Redis:     " + redis.server().address());
      return redis;
    }
    EmbeddedRedis embedded = startEmbedded();
    atStop(embedded::close);
    note("Redis:     " + embedded.url() + ", embedded, with its data in " + data.toAbsolutePath());
    return connection.connect(embedded.url());
  }

  @Override
  protected void prepare(Redis redis) throws IOException {
    okqFlags.start(redis, this);
  }

  private EmbeddedRedis startEmbedded() {
    int port = connection.embeddedPort();
    try {
      return EmbeddedRedis.in(data)
          .port(port)
          .settings("--appendonly", "yes")
          .withoutShutdownHook()
          .start();
    } catch (PortInUseException e) {
      throw new CommandException(
          "Port %d, for the embedded Redis, is in use: stop the other \"sluice serve\" or \"sluice demo\", set %s, or name a Redis with --redis"
              .formatted(port, Connection.PORT_VARIABLE),
          e);
    }
  }
}
