package dev.sluice.benchmarks;

import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** What a scenario works with: a Redis of its own, the size of the run, and its results so far. */
final class Bench implements AutoCloseable {
  private final boolean quick;
  private final String only;
  private final RedisServer server = RedisServer.start();
  private final Jedis redis = connect();
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final List<Figure> figures = new ArrayList<>();
  private final List<Check> checks = new ArrayList<>();
  private final Set<String> versions = new TreeSet<>();

  Bench(boolean quick, String only) {
    this.quick = quick;
    this.only = only;
  }

  int rounds() {
    return size(5, 3);
  }

  int size(int full, int whenQuick) {
    return quick ? whenQuick : full;
  }

  boolean wants(String entry) {
    return entry.contains(only);
  }

  String url() {
    return server.url();
  }

  int port() {
    return server.port();
  }

  /** The bench's own connection, for the scenario's thread. */
  Jedis redis() {
    return redis;
  }

  Jedis connect() {
    return new Jedis(
        HostAndPort.from(server.address()),
        DefaultJedisClientConfig.builder()
            .serverDefaultProtocol()
            .socketTimeoutMillis((int) Tally.PATIENCE.toMillis())
            .build());
  }

  /** Until {@link #restartRedis}, nothing answers on its port. */
  void killRedis() {
    redis.disconnect();
    server.kill();
  }

  void restartRedis() {
    server.restart();
  }

  /** Closes the resource when the scenario ends. */
  <T extends AutoCloseable> T keep(T resource) {
    opened.add(resource);
    return resource;
  }

  /** The CPU time that Redis has used so far, in the kernel and outside it. */
  double cpuMicros() {
    String cpu = redis.info("cpu");
    return 1e6 * (number(cpu, "used_cpu_user") + number(cpu, "used_cpu_sys"));
  }

  double info(String section, String field) {
    return number(redis.info(section), field);
  }

  void uses(String version) {
    versions.add(version);
  }

  Figure add(Figure figure) {
    figures.add(figure);
    return figure;
  }

  /** A check on an entry that was left out is left out too. */
  void check(Check check) {
    if (!Double.isNaN(check.value())) {
      checks.add(check);
    }
  }

  Report report(String title) throws IOException {
    uses(
        "Redis %s with %s"
            .formatted(
                field(redis.info("server"), "redis_version"),
                field(redis.info("memory"), "mem_allocator")));
    uses("Java " + System.getProperty("java.version"));
    return new Report(title, figures, checks, Machine.describe(), List.copyOf(versions));
  }

  @Override
  public void close() {
    try (server;
        redis) {
      for (int i = opened.size() - 1; i >= 0; i--) {
        opened.get(i).close();
      }
    } catch (Exception e) {
      throw new IllegalStateException("Can't close a contender", e);
    }
  }

  private static double number(String info, String name) {
    return Double.parseDouble(field(info, name));
  }

  private static String field(String info, String name) {
    return info.lines()
        .filter(line -> line.startsWith(name + ":"))
        .map(line -> line.substring(name.length() + 1))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("INFO has no " + name));
  }
}
