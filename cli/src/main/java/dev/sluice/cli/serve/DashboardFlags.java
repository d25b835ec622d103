package dev.sluice.cli.serve;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.cli.action.PasswordFile;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the dashboard listens, and who may use it. */
final class DashboardFlags {
  private static final String PASSWORD_VARIABLE = "SLUICE_DASHBOARD_PASSWORD";

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The dashboard's port; 0 takes a free one. Default: 8080.")
  int port = 8080;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where to listen. Beyond loopback, it needs a password. Default: 127.0.0.1.")
  @Nullable String host;

  @Option(
      names = "--path-prefix",
      paramLabel = "PATH",
      description = "Serve below this path, such as /queues. Default: none.")
  @Nullable String pathPrefix;

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "The name to log in with. Default: admin.")
  @Nullable String user;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "A file whose first line is the password. Default: " + PASSWORD_VARIABLE + ".")
  @Nullable Path passwordFile;

  @Option(
      names = "--allow-unauthenticated",
      description = "Listen beyond loopback with no password.")
  boolean allowUnauthenticated;

  @Option(
      names = "--allowed-host",
      split = ",",
      paramLabel = "NAME",
      description =
          "A further host name that requests may carry, such as a proxy's; * allows all. Default: localhost and --host.")
  List<String> allowedHosts = new ArrayList<>();

  @Option(names = "--read-only", description = "Refuse every change.")
  boolean readOnly;

  Dashboard start(Redis redis, Terminal terminal, Supplier<String> metrics) throws IOException {
    Dashboard.Builder builder = Dashboard.on(redis).port(port).readOnly(readOnly).metrics(metrics);
    Optional.ofNullable(host).ifPresent(builder::host);
    Optional.ofNullable(pathPrefix).ifPresent(builder::pathPrefix);
    password(terminal)
        .ifPresent(password -> builder.basicAuth(requireNonNullElse(user, "admin"), password));
    if (allowUnauthenticated) {
      builder.allowUnauthenticated();
    }
    if (!allowedHosts.isEmpty()) {
      builder.allowedHosts(allowedHosts.toArray(String[]::new));
    }
    return ServerAction.listen(
        builder::start, "--port, --host", "--password-file, --host, --allow-unauthenticated");
  }

  private Optional<String> password(Terminal terminal) throws IOException {
    if (passwordFile != null) {
      return Optional.of(PasswordFile.read(passwordFile));
    }
    Optional<String> password = terminal.variable(PASSWORD_VARIABLE);
    if (password.isEmpty() && user != null) {
      throw new IllegalArgumentException(
          "--user needs a password: set " + PASSWORD_VARIABLE + " or --password-file");
    }
    return password;
  }
}
