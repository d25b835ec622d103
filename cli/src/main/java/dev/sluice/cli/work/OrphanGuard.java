package dev.sluice.cli.work;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the running programs if {@code work} is killed, so that none runs beside its item's retry.
 *
 * <p>A small shell reads the list of runs from a pipe, one line for each change. However this JVM
 * ends, the pipe closes. If the last line names any runs, the shell hands them to {@link #main}.
 */
public final class OrphanGuard implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OrphanGuard.class);
  private static final String SCRIPT =
      "trap '' HUP INT QUIT TERM; runs=$(tail -n 1); [ -z \"$runs\" ] || exec \"$@\" \"$runs\"";

  private final Map<String, String> runsByMarker = new HashMap<>();
  private OutputStream pipe = OutputStream.nullOutputStream();

  OrphanGuard() {
    List<String> command = new ArrayList<>();
    // In a session of its own, it also survives a SIGKILL to the whole process group.
    Programs.find("setsid").stream().findFirst().ifPresent(path -> command.add(path.toString()));
    command.addAll(List.of("sh", "-c", SCRIPT, "sluice-orphan-guard"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx64m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(OrphanGuard.class.getName());
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    // Options meant for this JVM, such as an agent or a large heap, could keep that one from
    // starting.
    Stream.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    try {
      pipe = builder.start().getOutputStream();
    } catch (IOException e) {
      goOnUnguarded(e);
    }
  }

  /** Ends the runs that its one argument lists. */
  public static void main(String[] args) {
    for (String run : args[0].split(" ", -1)) {
      new Thread(() -> end(RunProcesses.decode(run))).start();
    }
  }

  private static void end(RunProcesses run) {
    run.end();
    ReportFiles.of(run).delete();
  }

  synchronized void watch(RunProcesses run) {
    runsByMarker.put(run.marker(), run.encode());
    send();
  }

  synchronized void forget(RunProcesses run) {
    runsByMarker.remove(run.marker());
    send();
  }

  /** Lets the shell end, along with any run that is still watched. */
  @Override
  public synchronized void close() {
    try {
      pipe.close();
    } catch (IOException e) {
      goOnUnguarded(e);
    }
    pipe = OutputStream.nullOutputStream();
  }

  private void send() {
    try {
      pipe.write((String.join(" ", runsByMarker.values()) + "\n").getBytes(UTF_8));
      pipe.flush();
    } catch (IOException e) {
      goOnUnguarded(e);
    }
  }

  private void goOnUnguarded(IOException cause) {
    pipe = OutputStream.nullOutputStream();
    LOG.warn("If this worker is killed, its programs will run on: {}", cause.getMessage());
  }
}
