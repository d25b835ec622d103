package dev.sluice.benchmarks.contender;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Report;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * A Node.js process that runs a driver in {@code benchmarks/node}, and ends when its input does.
 */
final class Node implements AutoCloseable {
  private final Process process;
  private final ExecutorService reader = Executors.newSingleThreadExecutor();

  private Node(String driver, int redisPort) throws IOException {
    process =
        new ProcessBuilder("node", "benchmarks/node/" + driver + ".js", Integer.toString(redisPort))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    // In the middle of a request it would not notice the end of its input.
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
  }

  /** Starts a driver that ends with the scenario, and waits until it answers. */
  static Node start(Bench bench, String driver, int redisPort) throws Exception {
    Node node = bench.keep(new Node(driver, redisPort));
    bench.uses(node.call("version", Map.of()).asText());
    return node;
  }

  /** A request about these jobs. */
  JsonNode call(String name, Jobs jobs, Map<String, ?> settings) throws Exception {
    Map<String, Object> arguments = new HashMap<>(settings);
    arguments.put("count", jobs.count());
    arguments.put("filler", jobs.filler());
    return call(name, arguments);
  }

  JsonNode call(String name, Map<String, ?> arguments) throws Exception {
    Map<String, Object> request = new HashMap<>(arguments);
    request.put("call", name);
    Writer input = process.outputWriter(UTF_8);
    input.write(Report.JSON.writeValueAsString(request) + "\n");
    input.flush();
    String reply =
        reader
            .submit(process.inputReader(UTF_8)::readLine)
            .get(Tally.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (reply == null) {
      throw new IOException("The Node.js process ended during \"" + name + "\"");
    }
    return Report.JSON.readTree(reply);
  }

  @Override
  public void close() {
    process.destroy();
    reader.shutdownNow();
  }
}
