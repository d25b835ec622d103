package dev.sluice.spring;

import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.reliable.ReliableQueue;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class EmptyRedisTest extends StarterTestBase {
  private static final Limits LIMITS = Limits.none().withMaxInFlight(2);

  static class Reports {
    Reports(@NamedQueue("reports") ReliableQueue<String> queue) {
      queue.schedule(Schedule.every("hourly", Duration.ofHours(1)), "sales");
      queue.admin().setLimits(LIMITS);
    }
  }

  @Test
  void anApplicationWithNoWorkerDeclaresItsSchedulesAndLimitsAgain() {
    application(Reports.class)
        .run(
            context -> {
              QueueAdmin admin =
                  context.getBean(QueueFactory.class).open("reports", String.class).admin();

              server.command("FLUSHALL");

              await()
                  .until(
                      () -> admin.schedules().list().size() == 1 && admin.limits().equals(LIMITS));
            });
  }
}
