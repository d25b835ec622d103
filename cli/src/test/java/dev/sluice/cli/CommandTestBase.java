package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.cli.action.Connection;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.embedded.EmbeddedRedis;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Runs the command against a test's own Redis. */
@ExtendWith(RedisExtension.class)
abstract class CommandTestBase {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  final Map<String, String> environment = new HashMap<>();
  RedisServer server;
  Redis redis;
  Queues queues;
  @TempDir Path directory;

  @BeforeEach
  void connect(RedisServer server) {
    this.server = server;
    redis = Redis.connect(server.url());
    queues = Queues.of(redis);
    environment.put(Connection.URL_VARIABLE, server.url());
    environment.put(Connection.PORT_VARIABLE, String.valueOf(EmbeddedRedis.freePort()));
  }

  @AfterEach
  void disconnect() {
    redis.close();
  }

  Run sluice(String... args) {
    return piping(new byte[0], args);
  }

  Run piping(byte[] input, String... args) {
    return new Run(environment, new ByteArrayInputStream(input), false, args);
  }

  Run typing(String input, String... args) {
    return new Run(environment, new ByteArrayInputStream(input.getBytes(UTF_8)), true, args);
  }

  Queue<String> reliable(String name) {
    return queues.open(name, "reliable", Codec.string());
  }

  /** Pushes an item to an empty queue, and makes it dead. */
  void bury(String name, String payload, String reason) {
    Queue<String> queue = reliable(name);
    queue.push(payload);
    queue.poll().orElseThrow().giveUp(reason);
  }

  List<Item> items(String name, State state) {
    List<Item> items = new ArrayList<>();
    queues.admin(name).forEach(Selection.of(state), items::add);
    return items;
  }

  List<String> payloads(String name, State state) {
    return items(name, state).stream().map(item -> new String(item.payload(), UTF_8)).toList();
  }

  QueueStats stats(String name) {
    return queues.admin(name).stats();
  }

  /** Works a queue with a shell script. */
  Run shell(String queue, String script, String... flags) {
    return sluice(
        Stream.of(List.of("work", queue), List.of(flags), List.of("--", "sh", "-c", script))
            .flatMap(List::stream)
            .toArray(String[]::new));
  }
}
