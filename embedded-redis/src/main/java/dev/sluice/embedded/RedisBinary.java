package dev.sluice.embedded;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds a {@code redis-server} to run: the one that the user names, else the bundled one, else the
 * one on the PATH.
 */
final class RedisBinary {
  private static final String BUNDLED_VERSION = "7.0.15";

  private static final String VARIABLE = "SLUICE_REDIS_SERVER";

  private static @Nullable Path found;

  private RedisBinary() {}

  static synchronized Path locate() {
    String named = System.getenv(VARIABLE);
    if (named != null && !named.isEmpty()) {
      return named(named, searchPath());
    }
    // Cleaners of the temporary directory may remove the copy under a long-lived JVM.
    if (found == null || !Files.isExecutable(found)) {
      found = locate(System.getProperty("os.name"), System.getProperty("os.arch"), searchPath());
    }
    return found;
  }

  static Path locate(String os, String arch, String searchPath) {
    String obstacle = "none is bundled for " + os + " on " + arch;
    // It lies in another jar, where on a module path only the class loader looks.
    ClassLoader loader = RedisBinary.class.getClassLoader();
    try (InputStream bundled = loader.getResourceAsStream(resource(os, arch))) {
      if (bundled != null) {
        return extract(bundled);
      }
    } catch (IOException e) {
      obstacle = "the bundled one cannot be unpacked (" + e + ")";
    }
    Optional<Path> installed =
        find("redis-server", searchPath).or(() -> find("redis-server.exe", searchPath));
    if (installed.isEmpty()) {
      throw new EmbeddedRedisException(
          "No redis-server to run: "
              + obstacle
              + ", and none is on the PATH. Install Redis 7 or later,"
              + " or name a running one with --redis URL or SLUICE_REDIS_URL.");
    }
    return installed.get();
  }

  /** A program given by its path, or by its name on the search path. */
  static Path named(String program, String searchPath) {
    return Optional.of(new File(program).getAbsoluteFile())
        .filter(file -> file.isFile() && file.canExecute())
        .map(File::toPath)
        .or(() -> find(program, searchPath))
        .orElseThrow(
            () ->
                new EmbeddedRedisException(
                    VARIABLE
                        + " names \""
                        + program
                        + "\", which is no program: correct or unset it."));
  }

  static Optional<Path> onPath(String program) {
    return find(program, searchPath());
  }

  private static String searchPath() {
    return Objects.requireNonNullElse(System.getenv("PATH"), "");
  }

  private static Optional<Path> find(String program, String searchPath) {
    return Arrays.stream(searchPath.split(File.pathSeparator))
        .map(directory -> new File(directory, program))
        .filter(file -> file.isAbsolute() && file.isFile() && file.canExecute())
        .map(File::toPath)
        .findFirst();
  }

  private static String resource(String os, String arch) {
    String system = os.startsWith("Mac") ? "darwin" : os.toLowerCase(Locale.ROOT);
    String processor =
        switch (arch) {
          case "x86_64" -> "amd64";
          case "aarch64" -> "arm64";
          case "x86", "i386" -> "386";
          default -> arch;
        };
    return "redis-server-" + BUNDLED_VERSION + "-" + system + "-" + processor;
  }

  /** Copies into a new directory that only this user can enter, so nobody can swap the program. */
  private static Path extract(InputStream bundled) throws IOException {
    Path directory = Files.createTempDirectory("sluice-redis-bin").toAbsolutePath();
    Path binary = directory.resolve("redis-server");
    directory.toFile().deleteOnExit();
    binary.toFile().deleteOnExit();
    Files.copy(bundled, binary);
    if (!binary.toFile().setExecutable(true) || !Files.isExecutable(binary)) {
      throw new IOException("programs may not run from " + directory.getParent());
    }
    return binary;
  }
}
