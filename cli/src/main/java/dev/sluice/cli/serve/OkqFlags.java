package dev.sluice.cli.serve;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.cli.action.PasswordFile;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.core.Redis;
import dev.sluice.okq.OkqServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether and where the okq server listens, and who may use it. */
final class OkqFlags {
  private static final String PASSWORD_VARIABLE = "SLUICE_OKQ_PASSWORD";

  @Option(
      names = "--okq-port",
      paramLabel = "N",
      description =
          "Also serve the okq protocol, whose usual port is 4777; 0 takes a free one. Default: off.")
  @Nullable Integer port;

  @Option(
      names = "--okq-host",
      paramLabel = "ADDRESS",
      description = "Where okq listens. Beyond loopback, it needs a password. Default: 127.0.0.1.")
  @Nullable String host;

  @Option(
      names = "--okq-password-file",
      paramLabel = "FILE",
      description =
          "A file whose first line is okq's password. Default: " + PASSWORD_VARIABLE + ".")
  @Nullable Path passwordFile;

  @Option(
      names = "--okq-allow-unauthenticated",
      description = "Let okq listen beyond loopback with no password.")
  boolean allowUnauthenticated;

  /** Starts the server, if it was asked for, as a part of the command. */
  void start(Redis redis, ServerAction command) throws IOException {
    if (port == null) {
      if (host != null || passwordFile != null || allowUnauthenticated) {
        throw new IllegalArgumentException("The other --okq flags need --okq-port");
      }
      return;
    }
    String address = requireNonNullElse(host, "127.0.0.1");
    OkqServer.Builder builder = OkqServer.on(redis).host(address).port(port);
    password(command.terminal).ifPresent(builder::password);
    if (allowUnauthenticated) {
      builder.allowUnauthenticated();
    }
    OkqServer server =
        ServerAction.listen(
            builder::start,
            "--okq-port, --okq-host",
            "--okq-password-file, --okq-host, --okq-allow-unauthenticated");
    command.atStop(server::close);
    command.note("okq:       " + address + ":" + server.port());
  }

  private Optional<String> password(Terminal terminal) throws IOException {
    return passwordFile == null
        ? terminal.variable(PASSWORD_VARIABLE)
        : Optional.of(PasswordFile.read(passwordFile));
  }
}
