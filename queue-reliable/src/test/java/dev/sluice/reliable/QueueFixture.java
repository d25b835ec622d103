package dev.sluice.reliable;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.Jobs;
import dev.sluice.core.Redis;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.function.Executable;

/** A connection, a queue of strings and the moves that most tests make. */
@ExtendWith(RedisExtension.class)
abstract class QueueFixture {
  static final PushOptions PLAIN = PushOptions.defaults();
  static final QueueOptions DEFAULTS = QueueOptions.defaults();
  static final Duration LONG = Duration.ofSeconds(30);
  static final Duration BLINK = Duration.ofMillis(1);

  RedisServer server;
  Redis redis;
  ReliableQueue<String> queue;
  QueueAdmin admin;
  Jobs jobs;

  @BeforeEach
  void connect(RedisServer server) {
    Awaitility.setDefaultTimeout(LONG);
    Awaitility.setDefaultPollInterval(Duration.ofMillis(10));
    this.server = server;
    redis = Redis.connect(server.url());
    queue = open(DEFAULTS);
    admin = queue.admin();
    jobs = admin.jobs();
  }

  @AfterEach
  void disconnect() {
    redis.close();
  }

  ReliableQueue<String> open(QueueOptions options) {
    return ReliableQueue.open(redis, "q", Codec.string(), options);
  }

  Delivery<String> next() {
    return queue.poll().orElseThrow();
  }

  /** Acknowledges and returns all that can be claimed now. */
  List<String> drain() {
    List<String> payloads = new ArrayList<>();
    for (var job = queue.poll(); job.isPresent(); job = queue.poll()) {
      payloads.add(job.get().payload());
      assertThat(job.get().ack()).isTrue();
    }
    return payloads;
  }

  /** Claims jobs as a consumer that then vanishes, and waits for their leases to end. */
  List<Delivery<String>> loseLeases(int count) throws InterruptedException {
    List<Delivery<String>> lost = open(DEFAULTS.withLease(BLINK)).pull(count, LONG);
    await().until(() -> admin.stats().stuck() == lost.size());
    return lost;
  }

  List<Item> items(State state) {
    List<Item> items = new ArrayList<>();
    admin.forEach(Selection.of(state), items::add);
    return items;
  }

  List<String> payloads(State state) {
    return items(state).stream().map(item -> new String(item.payload(), UTF_8)).toList();
  }

  static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  Instant redisTime() {
    return admin.stats().at();
  }

  int storedFormat() {
    return Integer.parseInt((String) server.command("HGET", "{q}:meta", "format"));
  }

  JobState stateOf(String id) {
    return queue.status(id).state();
  }

  long scriptCalls() {
    Matcher calls =
        Pattern.compile("cmdstat_evalsha:calls=(\\d+)")
            .matcher((String) server.command("INFO", "commandstats"));
    return calls.find() ? Long.parseLong(calls.group(1)) : 0;
  }

  void assertNothingIsLeft() {
    assertThat((List<?>) server.command("KEYS", "{q}:*"))
        .map(String::valueOf)
        .isSubsetOf("{q}:meta", "{q}:receipts");
  }

  /** What is logged while the action runs. */
  static String logOf(Executable action) throws Throwable {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream original = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      action.execute();
    } finally {
      System.setErr(original);
    }
    return log.toString(UTF_8);
  }
}
