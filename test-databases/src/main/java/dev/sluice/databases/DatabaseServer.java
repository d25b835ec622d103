package dev.sluice.databases;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A database server on a free loopback port, with its files in a temporary directory. */
public abstract class DatabaseServer implements Database {
  private static final Duration START_LIMIT = Duration.ofMinutes(2);

  final Path directory;
  final int port;
  private final Thread closeAtExit = new Thread(this::removeAll);
  private @Nullable Process process;

  DatabaseServer() {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
      directory = Files.createTempDirectory("sluice-database-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Runtime.getRuntime().addShutdownHook(closeAtExit);
  }

  /** The command that runs the server in the foreground. */
  abstract List<String> serverCommand();

  /** Starts the server on the files that it has, and waits until it takes connections. */
  public final synchronized void restart() {
    kill();
    Process started = launch(serverCommand());
    process = started;
    long deadline = System.nanoTime() + START_LIMIT.toNanos();
    while (true) {
      try {
        DriverManager.getConnection(url()).close();
        return;
      } catch (SQLException notYet) {
        if (!started.isAlive() || System.nanoTime() - deadline > 0) {
          throw new IllegalStateException("The database did not start:\n" + log(), notYet);
        }
        LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
      }
    }
  }

  /** Ends all of the server's processes as a crash would. */
  public final synchronized void kill() {
    if (process != null) {
      stop(process);
      process = null;
    }
  }

  final synchronized void shutDown() {
    if (process != null) {
      process.destroy();
      process.onExit().join();
    }
  }

  void stop(Process server) {
    server.destroyForcibly().onExit().join();
  }

  @Override
  public final void close() {
    Runtime.getRuntime().removeShutdownHook(closeAtExit);
    removeAll();
  }

  final void run(List<String> command) {
    if (launch(command).onExit().join().exitValue() != 0) {
      throw new IllegalStateException(command + " failed:\n" + log());
    }
  }

  static boolean isRoot() {
    return "root".equals(System.getProperty("user.name"));
  }

  /** Looks on the PATH, and then in the given directories. */
  static Optional<Path> find(String program, List<Path> elsewhere) {
    List<Path> directories = new ArrayList<>();
    for (String entry : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      directories.add(Path.of(entry));
    }
    directories.addAll(elsewhere);
    return directories.stream()
        .map(directory -> directory.resolve(program))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** Returns whether a server is installed. If not, it says so, and with {@code CI=true} fails. */
  static boolean report(boolean isInstalled, String server) {
    if (!isInstalled) {
      String missing = server + " is not installed: run .ci/install";
      if (Boolean.parseBoolean(System.getenv("CI"))) {
        throw new IllegalStateException("CI must test on every database, but " + missing);
      }
      // Maven sends System.err to a file, where nobody would see this.
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8)
          .println("Skipping tests, since " + missing);
    }
    return isInstalled;
  }

  private Process launch(List<String> command) {
    try {
      return new ProcessBuilder(command)
          .directory(directory.toFile())
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.appendTo(directory.resolve("log").toFile()))
          .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String log() {
    try {
      return Files.readString(directory.resolve("log"));
    } catch (IOException e) {
      return e.toString();
    }
  }

  private void removeAll() {
    kill();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
