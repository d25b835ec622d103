package checks;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import dev.sluice.testkit.RedisServer;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Set;

/** Uses what a module path can break: services, and resources that lie in another jar. */
public final class OnModulePath {
  private static final Set<String> STYLES =
      Set.of("block", "delayed", "durable", "fifo", "lifo", "reliable");

  private OnModulePath() {}

  /** Throws if anything does not work. */
  public static void main(String[] arguments) throws Exception {
    require(Redis.class.getModule().isNamed(), "Sluice is on the class path");
    try (RedisServer server = RedisServer.start();
        Redis redis = Redis.connect(server.url())) {
      Queues queues = Queues.of(redis);
      require(queues.styles().containsAll(STYLES), "The styles are only " + queues.styles());
      for (String style : queues.styles()) {
        runOneItem(queues.open(style, style, Codec.json(String.class)));
      }
      try (Dashboard dashboard = Dashboard.on(redis).port(0).start();
          InputStream page = URI.create(dashboard.url()).toURL().openStream()) {
        require(page.readAllBytes().length > 0, "The dashboard's page is empty");
      }
    }
  }

  private static void runOneItem(Queue<String> queue) throws InterruptedException {
    queue.push("item");
    require(queue.handleOne(Duration.ofMinutes(1), job -> {}), queue + " gave no item");
    QueueStats stats = queue.admin().stats();
    require(stats.ready() + stats.inFlight() == 0, queue + " kept its item");
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw new IllegalStateException(fault);
    }
  }
}
