package dev.sluice.embedded;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spawns {@code redis-server} and follows its log until it serves or gives up. */
final class Launcher {
  /** Settings on which the launcher relies, and which a caller therefore cannot give. */
  static final List<String> RESERVED =
      List.of("--port", "--bind", "--dir", "--daemonize", "--logfile", "--loglevel");

  // Our own process logs this once it holds the port and has loaded its data. A PING could be
  // answered by a stranger, and could not get past a password.
  private static final Pattern READY =
      Pattern.compile("Ready to accept connections|Sentinel ID is");
  private static final Pattern PORT_TAKEN =
      Pattern.compile(":(\\d+): bind: Address (already )?in use");
  private static final Pattern LOG_PREFIX = Pattern.compile("^\\d+:[A-Z] .*?\\.\\d{3} . ");

  private Launcher() {}

  static Process spawn(int port, DataDirectory directory, List<String> settings)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(RedisBinary.locate().toString());
    command.addAll(settings); // First, because Redis takes a configuration file only there.
    command.addAll(List.of("--port", Integer.toString(port), "--bind", EmbeddedRedis.HOST));
    command.addAll(List.of("--daemonize", "no", "--logfile", "", "--loglevel", "notice"));
    ProcessBuilder builder =
        new ProcessBuilder(Tether.wrap(command))
            .directory(directory.path().toFile())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(directory.logFile().toFile()));
    // Keeps system errors in English. Also, Redis 7.2 and later exit on a missing locale.
    builder.environment().put("LC_ALL", "C");
    return builder.start();
  }

  /** Has no time limit, because loading an append-only file has none. */
  static void awaitReady(Process process, DataDirectory directory)
      throws IOException, InterruptedException {
    while (!process.waitFor(5, TimeUnit.MILLISECONDS)) {
      if (READY.matcher(directory.readLog()).find()) {
        return;
      }
    }
    String log = directory.readLog();
    Matcher taken = PORT_TAKEN.matcher(log);
    if (taken.find()) {
      throw new PortInUseException(Integer.parseInt(taken.group(1)));
    }
    throw new EmbeddedRedisException(
        "The embedded Redis exited with status "
            + process.exitValue()
            + " as it started: "
            + lastWords(log)
            + " (see "
            + directory.logFile()
            + ")");
  }

  /** The last line, with the setting that Redis quotes just before it when it refuses one. */
  private static String lastWords(String log) {
    List<String> lines = log.strip().lines().toList();
    if (lines.isEmpty()) {
      return "it logged nothing";
    }
    String last = LOG_PREFIX.matcher(lines.get(lines.size() - 1)).replaceFirst("");
    String before = lines.size() > 1 ? lines.get(lines.size() - 2) : "";
    return before.startsWith(">>> ") ? before.substring(4) + ": " + last : last;
  }
}
