package dev.sluice.cli.work;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.cli.terminal.Text;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Finds and ends other programs. */
final class Programs {
  // Below the second that a worker gives an interrupted handler.
  private static final long PATIENCE_MILLIS = 500;

  private Programs() {}

  /** Looks for a program where starting it would. */
  static void checkRunnable(String program) {
    boolean isPath = program.contains("/") || program.contains(File.separator);
    String directories = isPath ? "" : requireNonNullElse(System.getenv("PATH"), "/bin:/usr/bin");
    List<Path> found =
        Arrays.stream(directories.split(File.pathSeparator, -1))
            .flatMap(
                directory ->
                    Stream.of(Path.of(directory, program), Path.of(directory, program + ".exe")))
            .filter(Files::isRegularFile)
            .toList();
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          "There is no program %s%s: %s"
              .formatted(
                  Text.quote(program),
                  isPath ? "" : " on the PATH",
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

  /** Asks a process and all that it started to end, and soon kills those that haven't. */
  static void end(Process process) {
    List<ProcessHandle> family =
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
    family.forEach(ProcessHandle::destroy);
    CompletableFuture.allOf(
            family.stream().map(ProcessHandle::onExit).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .join();
    family.stream()
        .filter(ProcessHandle::isAlive)
        .flatMap(member -> Stream.concat(Stream.of(member), member.descendants().toList().stream()))
        .toList()
        .forEach(ProcessHandle::destroyForcibly);
  }
}
