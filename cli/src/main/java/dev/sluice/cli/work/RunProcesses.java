package dev.sluice.cli.work;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds and ends all the processes of one run: the program and its descendants, and on Linux also
 * those that have lost their parent, as a daemon does.
 *
 * <p>A process group of its own would find them too, but would cut the program off from the
 * terminal, and so from Ctrl-C and password prompts.
 *
 * @param marker a variable that is in the environment of this run's processes only
 * @param pid the program's process id, or 0 before it has started
 * @param startedAt when it started, in milliseconds since 1970
 * @param pipes the names that Linux gives to the pipes of its output
 */
record RunProcesses(String marker, long pid, long startedAt, List<String> pipes) {
  private static final Duration TIME_TO_END = Duration.ofMillis(500);
  private static final Duration POLL = Duration.ofMillis(10);
  private static final int MAX_KILL_ROUNDS = 20;
  // The system derives a start time from the boot time, which it knows only to the second.
  private static final long START_TOLERANCE_MILLIS = 2000;

  /** A run that is about to start. The marker's name is unique, so nested runs inherit both. */
  static RunProcesses planned() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return new RunProcesses("SLUICE_RUN_%016X".formatted(random.nextLong()), 0, 0, List.of());
  }

  /** Reads what {@link #encode} wrote. */
  static RunProcesses decode(String word) {
    List<String> parts = List.of(word.split(",", -1));
    return new RunProcesses(
        parts.get(0),
        Long.parseLong(parts.get(1)),
        Long.parseLong(parts.get(2)),
        parts.subList(3, parts.size()));
  }

  /** One word, with no spaces. */
  String encode() {
    return Stream.concat(Stream.of(marker, pid, startedAt).map(String::valueOf), pipes.stream())
        .collect(Collectors.joining(","));
  }

  RunProcesses startedAs(ProcessHandle program) {
    return new RunProcesses(marker, program.pid(), startOf(program), outputPipesOf(program));
  }

  /** Asks all the processes to end, and soon kills those that haven't. */
  void end() {
    end(TIME_TO_END);
  }

  /** The same, with this much time between asking and killing. */
  void end(Duration timeToEnd) {
    Set<ProcessHandle> asked = find(Set.of());
    asked.forEach(ProcessHandle::destroy);
    long deadline = System.nanoTime() + timeToEnd.toNanos();
    while (asked.stream().anyMatch(ProcessHandle::isAlive) && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    // A process can start another between being found and being killed, so the search is repeated.
    Set<ProcessHandle> killed = new HashSet<>();
    for (int round = 0; round < MAX_KILL_ROUNDS; round++) {
      Set<ProcessHandle> left = find(asked);
      left.forEach(ProcessHandle::destroyForcibly);
      if (!killed.addAll(left)) {
        return;
      }
    }
  }

  private Set<ProcessHandle> find(Set<ProcessHandle> known) {
    Set<ProcessHandle> found = new LinkedHashSet<>();
    Stream.of(program(), known.stream(), ProcessHandle.allProcesses().filter(this::isMarked))
        .flatMap(Function.identity())
        .filter(ProcessHandle::isAlive)
        .forEach(
            process -> {
              if (found.add(process)) {
                process.descendants().forEach(found::add);
              }
            });
    return found;
  }

  /** The start time tells the program from a later process that has been given its id. */
  private Stream<ProcessHandle> program() {
    return startedAt == 0
        ? Stream.empty()
        : ProcessHandle.of(pid).stream()
            .filter(process -> Math.abs(startOf(process) - startedAt) < START_TOLERANCE_MILLIS);
  }

  /** One that has cleared its environment is still known by where its output goes. */
  private boolean isMarked(ProcessHandle process) {
    return environmentOf(process).contains(marker + "=")
        || !Collections.disjoint(pipes, outputPipesOf(process));
  }

  private static long startOf(ProcessHandle process) {
    return process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
  }

  private static String environmentOf(ProcessHandle process) {
    try {
      return new String(Files.readAllBytes(inProc(process, "environ")), ISO_8859_1);
    } catch (IOException e) {
      return ""; // It has ended, or is another user's, or this is not Linux.
    }
  }

  private static List<String> outputPipesOf(ProcessHandle process) {
    List<String> pipes = new ArrayList<>();
    for (String descriptor : List.of("fd/1", "fd/2")) {
      try {
        String target = Files.readSymbolicLink(inProc(process, descriptor)).toString();
        if (target.startsWith("pipe:")) {
          pipes.add(target);
        }
      } catch (IOException expected) {
        // It has closed the stream or ended, or is another user's, or this is not Linux.
      }
    }
    return List.copyOf(pipes);
  }

  private static Path inProc(ProcessHandle process, String file) {
    return Path.of("/proc/" + process.pid(), file);
  }
}
