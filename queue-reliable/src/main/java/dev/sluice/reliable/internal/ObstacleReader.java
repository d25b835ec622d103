package dev.sluice.reliable.internal;

import dev.sluice.api.Rate;
import dev.sluice.api.admin.BlockedGroup;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.Obstacles;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what keeps a queue's jobs from running. */
final class ObstacleReader {
  private static final Script BLOCKED_GROUPS = Script.load(ObstacleReader.class, "blocked-groups");
  private static final int MAX_GROUPS = 100;

  private ObstacleReader() {}

  /** Reads the last part of the census. */
  static Obstacles obstacles(Reply part, long inFlight, Reply maxInFlight) {
    Limits reached = Limits.none();
    Reply rate = part.get(5);
    if (rate.size() > 0) {
      reached =
          reached.withRate(
              new Rate(
                  rate.get(0).asInt(),
                  Duration.ofMillis(rate.get(1).asLong()),
                  rate.get(2).asInt()));
    }
    if (!maxInFlight.isNil() && inFlight >= maxInFlight.asLong()) {
      reached = reached.withMaxInFlight(maxInFlight.asLong());
    }
    return new Obstacles(
        part.get(0).asLong(),
        part.get(1).asLong(),
        time(part.get(2)),
        reached,
        time(part.get(3)),
        time(part.get(4)),
        part.get(6).asBoolean());
  }

  static List<BlockedGroup> blockedGroups(QueueContext context) {
    Reply reply = context.run(BLOCKED_GROUPS, new Args().add(MAX_GROUPS));
    List<BlockedGroup> groups = new ArrayList<>();
    for (Item job : Items.read(reply)) {
      groups.add(
          new BlockedGroup(
              job.options().group().orElseThrow(), reply.get(2).get(groups.size()).asLong(), job));
    }
    return groups;
  }

  private static @Nullable Instant time(Reply millis) {
    return millis.asBoolean() ? millis.asInstant() : null;
  }
}
