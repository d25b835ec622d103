package dev.sluice.cli.work;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.cli.terminal.Text;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Finds other programs. */
final class Programs {
  private Programs() {}

  /** Refuses a program that could not be started. */
  static void checkRunnable(String program) {
    List<Path> found = find(program);
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          "There is no program %s%s: %s"
              .formatted(
                  Text.quote(program),
                  isPath(program) ? "" : " on the PATH",
                  program.contains(" ")
                      ? "no shell splits it, so write -- sh -c '...' to get one"
                      : "check its name, or give its path"));
    }
    if (found.stream().noneMatch(Files::isExecutable)) {
      throw new IllegalArgumentException(
          Text.quote(found.get(0).toString())
              + " is not executable: use chmod +x, or name its interpreter first");
    }
  }

  /** Looks for a program where starting it would. */
  static List<Path> find(String program) {
    String directories =
        isPath(program) ? "" : requireNonNullElse(System.getenv("PATH"), "/bin:/usr/bin");
    return Arrays.stream(directories.split(File.pathSeparator, -1))
        .flatMap(
            directory ->
                Stream.of(Path.of(directory, program), Path.of(directory, program + ".exe")))
        .filter(Files::isRegularFile)
        .toList();
  }

  private static boolean isPath(String program) {
    return program.contains("/") || program.contains(File.separator);
  }
}
