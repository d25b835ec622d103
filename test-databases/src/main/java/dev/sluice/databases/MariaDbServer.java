package dev.sluice.databases;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** MariaDB with its default settings and no accounts, from the PATH or from Debian's package. */
public final class MariaDbServer extends DatabaseServer {
  private final Path program;

  private MariaDbServer(Path program) {
    this.program = program;
  }

  /** If it is not, this says so, and with {@code CI=true} fails. */
  public static boolean isInstalled() {
    return report(program().isPresent(), "MariaDB");
  }

  public static MariaDbServer start() {
    MariaDbServer server =
        new MariaDbServer(
            program()
                .orElseThrow(
                    () -> new IllegalStateException("MariaDB is missing: run .ci/install")));
    try {
      // A directory is a database, and with no accounts the server needs no system tables.
      Files.createDirectories(server.directory.resolve("data/sluice"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.restart();
    // New files survive a kill only once they have been written in full.
    server.shutDown();
    server.restart();
    return server;
  }

  @Override
  public String url() {
    return "jdbc:mariadb://127.0.0.1:" + port + "/sluice?user=sluice";
  }

  @Override
  List<String> serverCommand() {
    return List.of(
        program.toString(),
        "--no-defaults",
        "--user=" + System.getProperty("user.name"),
        "--datadir=" + directory.resolve("data"),
        "--socket=" + directory.resolve("socket"),
        "--bind-address=127.0.0.1",
        "--port=" + port,
        "--skip-grant-tables",
        "--innodb-log-file-size=16M");
  }

  private static Optional<Path> program() {
    return find("mariadbd", List.of(Path.of("/usr/sbin")));
  }
}
