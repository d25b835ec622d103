package dev.sluice.benchmarks;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Report;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The JVM of one scenario. */
final class Fork {
  private Fork() {}

  /** Takes the scenario, the file for its report, and the quick, profile and only options. */
  public static void main(String[] arguments) throws Exception {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, error) -> {
          error.printStackTrace();
          System.exit(1);
        });
    // Redis and Node.js end with this JVM, and it ends with the one that started it.
    var unused =
        ProcessHandle.current().parent().orElseThrow().onExit().thenRun(() -> System.exit(1));
    Scenario scenario = Scenarios.named(arguments[0]);
    List<String> only = List.of(arguments).subList(4, arguments.length);
    try (Bench bench = new Bench(Boolean.parseBoolean(arguments[2]), only)) {
      scenario.run(bench);
      Report.JSON.writeValue(Path.of(arguments[1]).toFile(), bench.report(scenario.title()));
      if (Boolean.parseBoolean(arguments[3])) {
        Files.writeString(
            Path.of(arguments[1]).resolveSibling(arguments[0] + ".commandstats"),
            bench.redis().info("commandstats"));
      }
    }
    System.exit(0);
  }
}
