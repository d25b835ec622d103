package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Outage;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisServer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;

/** Whether a Cluster node that stops answering holds back a worker's queues on the other nodes. */
public final class FrozenNodeScenario implements Scenario {
  private static final int IDEAL_PER_SECOND = Workload.SLOTS * 1000 / Outage.HANDLER_MILLIS;

  /** Workers send their heartbeats here, so the loss of this key's node hurts the most. */
  private static final String REGISTRY_KEY = "sluice:{registry}:consumers";

  private record Result(double share, double lostLeases) {}

  @Override
  public String title() {
    return "A queue on a healthy Cluster node, while another is frozen for two leases";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Result today = measure(bench, Version.today());
    measure(bench, Version.released());
    String subject = "A queue beside a frozen Cluster node: ";
    bench.check(Check.atLeast(subject + "rate, to that before", today.share(), 0.9));
    bench.check(Check.atMost(subject + "lost", today.lostLeases(), 0).in("leases"));
  }

  private static Result measure(Bench bench, Version version) throws Exception {
    if (!bench.wants(version.name())) {
      return new Result(Double.NaN, Double.NaN);
    }
    // Without the first setting, Redis itself stops every node once it misses one.
    RedisCluster cluster =
        bench.keep(
            RedisCluster.start(
                "--cluster-require-full-coverage", "no", "--enable-debug-command", "local"));
    RedisServer victim = cluster.ownerOf(REGISTRY_KEY);
    String healthy = queueName(cluster, "healthy", victim, false);
    String longJobs = queueName(cluster, "long", victim, false);
    String frozen = queueName(cluster, "frozen", victim, true);
    Duration lease = Duration.ofSeconds(bench.size(6, 3));
    Outage.Layout layout =
        new Outage.Layout(behindProxies(bench, cluster), healthy, longJobs, frozen, lease);
    long frozenSeconds = 2 * lease.toSeconds();

    try (Outage worker = version.onCluster(layout)) {
      worker.start((int) (frozenSeconds + 8) * IDEAL_PER_SECOND);
      Thread.sleep(2500);
      // The healthy queue has every slot for now, as it should have again during the freeze.
      double before = rateDuring(worker, () -> Thread.sleep(2000));
      worker.fillFrozenQueue(3 * IDEAL_PER_SECOND);
      Thread.sleep(500);
      double during = rateDuring(worker, () -> freeze(victim, frozenSeconds));
      // A worker that was held up finds its lapsed leases only now.
      Thread.sleep(1000);
      double lost = worker.lostLeases();

      bench.add(Figure.of(version.name() + ", before", "jobs/s", List.of(before)));
      bench.add(Figure.of(version.name() + ", during the freeze", "jobs/s", List.of(during)));
      bench.add(Figure.of(version.name() + ", lost on healthy nodes", "leases", List.of(lost)));
      return new Result(during / before, lost);
    }
  }

  private static double rateDuring(Outage worker, Work wait) throws Exception {
    long before = worker.healthyJobsDone();
    long nanos = wait.nanos();
    return (worker.healthyJobsDone() - before) * 1e9 / nanos;
  }

  /** Returns when the node answers again. Meanwhile it serves neither clients nor other nodes. */
  private static void freeze(RedisServer node, long seconds) {
    try (Jedis jedis = Bench.connect(node.port())) {
      jedis.sendCommand(
          () -> "DEBUG".getBytes(StandardCharsets.US_ASCII), "SLEEP", Long.toString(seconds));
    }
  }

  private static String queueName(
      RedisCluster cluster, String prefix, RedisServer victim, boolean onVictim) {
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> prefix + i)
        .filter(name -> cluster.ownerOf(name).equals(victim) == onVictim)
        .findFirst()
        .orElseThrow();
  }

  /** Makes each node tell clients the port of a proxy, and returns the proxies' addresses. */
  private static List<String> behindProxies(Bench bench, RedisCluster cluster) throws Exception {
    List<String> addresses = new ArrayList<>();
    for (RedisServer node : cluster.nodes()) {
      int port = bench.keep(new DelayProxy(node.port(), Network.DELAY)).port();
      node.command("CONFIG", "SET", "cluster-announce-port", Integer.toString(port));
      addresses.add("127.0.0.1:" + port);
    }
    for (RedisServer node : cluster.nodes()) {
      Tally.awaitNone(
          "proxies unknown to " + node,
          () -> {
            String known = String.valueOf(node.command("CLUSTER", "NODES"));
            return addresses.stream().filter(address -> !known.contains(address)).count();
          });
    }
    return addresses;
  }
}
