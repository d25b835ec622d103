package dev.sluice.system.contract;

import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisServer;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A Redis that all the contract's tests share, each in a namespace of its own.
 *
 * @param moving with {@code -Dreshard}, the Cluster, whose slots then move under each test
 */
record Deployment(String name, String url, List<RedisServer> nodes, Optional<RedisCluster> moving)
    implements AutoCloseable {
  /** One server and a Cluster, which start on first use and end with the test run. */
  static List<Deployment> all(ExtensionContext context) {
    ExtensionContext.Store store =
        context.getRoot().getStore(ExtensionContext.Namespace.create(Deployment.class));
    return List.of(
        store.getOrComputeIfAbsent("server", key -> server(), Deployment.class),
        store.getOrComputeIfAbsent("cluster", key -> cluster(), Deployment.class));
  }

  void onEveryNode(String... command) {
    nodes.forEach(node -> node.command(command));
  }

  long calls(String command) {
    return nodes.stream().mapToLong(node -> CommandStats.calls(node, command)).sum();
  }

  List<String> keys(String pattern) {
    return nodes.stream()
        .flatMap(node -> ((List<?>) node.command("KEYS", pattern)).stream())
        .map(String::valueOf)
        .toList();
  }

  @Override
  public void close() {
    nodes.forEach(RedisServer::close);
  }

  private static Deployment server() {
    RedisServer server = RedisServer.start();
    return new Deployment("one server", server.url(), List.of(server), Optional.empty());
  }

  private static Deployment cluster() {
    // No replica could take over, so a node that a busy machine holds up must not count as failed.
    RedisCluster cluster = RedisCluster.start("--cluster-node-timeout", "30000");
    return new Deployment(
        "a Cluster",
        "redis+cluster://" + String.join(",", cluster.seeds()),
        cluster.nodes(),
        Optional.of(cluster).filter(unused -> Boolean.getBoolean("reshard")));
  }
}
