package dev.sluice.cli.work;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.ErrorReport;
import dev.sluice.cli.terminal.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Handles each item by running a program. */
final class ProgramHandler implements Handler<byte[]>, AutoCloseable {
  /** Set by the launcher to the caller's {@code LC_ALL}, where it had to change that for Java. */
  private static final String CALLERS_LOCALE = "sluice.callersLocale";

  private static final Set<Integer> ENDED_BY_STOP_SIGNAL = Set.of(128 + 2, 128 + 15);
  private static final Duration SIGNAL_LAG = Duration.ofMillis(500);

  private final List<String> command;
  private final Terminal terminal;
  private final SharedOutput out;
  private final SharedOutput err;
  private final ExecutorService pumps = Executors.newCachedThreadPool();
  private final Set<Process> running = ConcurrentHashMap.newKeySet();
  private final AtomicReference<@Nullable CommandException> broken = new AtomicReference<>();

  ProgramHandler(List<String> command, Terminal terminal) {
    this.command = command;
    this.terminal = terminal;
    this.out = new SharedOutput(terminal.out());
    this.err = new SharedOutput(terminal.err());
  }

  @Override
  public void handle(Delivery<byte[]> job) throws InterruptedException {
    Process process;
    try {
      process = describe(job).start();
    } catch (IOException e) {
      stopWorking(job, String.valueOf(e.getMessage()), e);
      return;
    }
    running.add(process);
    try {
      supervise(process, job);
    } catch (InterruptedException e) {
      Programs.end(process);
      throw e;
    } catch (ExecutionException e) {
      Programs.end(process);
      stopWorking(
          job,
          "Can't pass on the program's output: "
              + ErrorReport.describe(requireNonNull(e.getCause())),
          e);
    } finally {
      running.remove(process);
    }
  }

  /** Throws the error that made it stop the worker, if there was one. */
  void throwIfBroken() {
    CommandException error = broken.get();
    if (error != null) {
      throw error;
    }
  }

  /** Ends the programs that outlasted the grace period. */
  @Override
  public void close() {
    running.stream()
        .map(process -> CompletableFuture.runAsync(() -> Programs.end(process), pumps))
        .toList()
        .forEach(CompletableFuture::join);
    pumps.shutdownNow();
  }

  private void supervise(Process process, Delivery<byte[]> job)
      throws InterruptedException, ExecutionException {
    pumps.execute(() -> feed(process, job.payload()));
    Future<String> output = pumps.submit(() -> out.copy(process.getInputStream()));
    Future<String> errors = pumps.submit(() -> err.copy(process.getErrorStream()));
    // The output is written before the item is acknowledged, so that a crash loses neither.
    output.get();
    String lastWords = errors.get();
    int exitCode = process.waitFor();
    if (ENDED_BY_STOP_SIGNAL.contains(exitCode) && terminal.stop().comesWithin(SIGNAL_LAG)) {
      job.nack(); // Ctrl-C reaches the program too, which is not the item's fault.
    } else if (exitCode != 0) {
      throw new ProgramException(exitCode, lastWords);
    }
  }

  private ProcessBuilder describe(Delivery<byte[]> job) {
    ProcessBuilder builder = new ProcessBuilder(command);
    Map<String, String> environment = builder.environment();
    environment.put("SLUICE_QUEUE", job.queue());
    environment.put("SLUICE_ID", job.id());
    environment.put("SLUICE_ATTEMPT", String.valueOf(job.attempt()));
    job.group().ifPresent(group -> environment.put("SLUICE_GROUP", group));
    job.targetBlock().ifPresent(block -> environment.put("SLUICE_BLOCK", String.valueOf(block)));
    String locale = System.getProperty(CALLERS_LOCALE);
    if (locale != null) {
      environment.compute("LC_ALL", (name, ours) -> locale.isEmpty() ? null : locale);
    }
    return builder;
  }

  /** For a fault that every item would meet: none of them should lose an attempt to it. */
  private void stopWorking(Delivery<byte[]> job, String reason, Exception cause) {
    broken.compareAndSet(
        null, new CommandException(reason + ". The item went back to its queue", cause));
    terminal.stop().request();
    job.nack();
  }

  private static void feed(Process process, byte[] payload) {
    try (OutputStream in = process.getOutputStream()) {
      in.write(payload);
    } catch (IOException expected) {
      // A program need not read its input. Its exit code decides.
    }
  }

  /** A run that failed. Java's class name and frames would say nothing about it. */
  @SuppressWarnings("OverrideThrowableToString")
  private static final class ProgramException extends RuntimeException {
    ProgramException(int exitCode, String lastWords) {
      super(
          "Exit code " + exitCode + (lastWords.isEmpty() ? "" : ": " + lastWords),
          null,
          false,
          false);
    }

    @Override
    public String toString() {
      return String.valueOf(getMessage());
    }
  }
}
