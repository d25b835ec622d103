package checks;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import dev.sluice.testkit.RedisServer;
import java.io.InputStream;
import java.net.URI;

/** Uses what a module path can break: services, and resources that lie in another jar. */
public final class OnModulePath {
  private OnModulePath() {}

  /** Takes no arguments. */
  public static void main(String[] arguments) throws Exception {
    try (RedisServer server = RedisServer.start();
        Redis redis = Redis.connect(server.url());
        Dashboard dashboard = Dashboard.on(redis).port(0).start()) {
      System.out.println("Module: " + Redis.class.getModule().getName());
      Queues queues = Queues.of(redis);
      System.out.println("Styles: " + queues.styles());
      for (String style : queues.styles()) {
        Queue<String> queue = queues.open(style, style, Codec.json(String.class));
        queue.admin().stats();
      }
      try (InputStream page = URI.create(dashboard.url()).toURL().openStream()) {
        System.out.println("Dashboard: " + (page.readAllBytes().length > 0));
      }
    }
  }
}
