package dev.sluice.databases;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** PostgreSQL with its default settings, from the PATH or from Debian's package. */
public final class PostgresServer extends DatabaseServer {
  private static final String USER_FOR_ROOT = "nobody";

  private final Path programs;

  private PostgresServer(Path programs) {
    this.programs = programs;
  }

  /** If it is not, this says so, and with {@code CI=true} fails. */
  public static boolean isInstalled() {
    return report(programs().isPresent(), "PostgreSQL");
  }

  public static PostgresServer start() {
    PostgresServer server =
        new PostgresServer(
            programs()
                .orElseThrow(
                    () -> new IllegalStateException("PostgreSQL is missing: run .ci/install")));
    server.initialize();
    server.restart();
    return server;
  }

  @Override
  public String url() {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=sluice";
  }

  @Override
  List<String> serverCommand() {
    return command(
        "postgres", "-D", "data", "-p", Integer.toString(port), "-h", "127.0.0.1", "-k", "");
  }

  /**
   * On SIGQUIT the server kills its processes with no checkpoint, and the next start recovers as
   * from a crash. SIGKILL would leave its children and its shared memory behind.
   */
  @Override
  void stop(Process server) {
    if (server.isAlive()) {
      run(command("pg_ctl", "kill", "QUIT", Long.toString(server.pid())));
    }
    server.onExit().join();
  }

  private void initialize() {
    if (isRoot()) {
      try {
        Files.setOwner(
            directory,
            directory
                .getFileSystem()
                .getUserPrincipalLookupService()
                .lookupPrincipalByName(USER_FOR_ROOT));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    run(
        command(
            "initdb",
            "-D",
            "data",
            "-U",
            "sluice",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync"));
  }

  /** PostgreSQL refuses to run as root. */
  private List<String> command(String program, String... arguments) {
    List<String> command = new ArrayList<>();
    if (isRoot()) {
      command.addAll(
          List.of("setpriv", "--reuid=" + USER_FOR_ROOT, "--regid=65534", "--clear-groups"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    return command;
  }

  private static Optional<Path> programs() {
    File[] versions = new File("/usr/lib/postgresql").listFiles();
    List<Path> debians =
        Stream.of(versions == null ? new File[0] : versions)
            .sorted(Comparator.reverseOrder())
            .map(version -> version.toPath().resolve("bin"))
            .toList();
    return find("postgres", debians).map(Path::getParent);
  }
}
