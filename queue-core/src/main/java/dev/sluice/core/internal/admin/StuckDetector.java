package dev.sluice.core.internal.admin;

import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.spi.Census;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Decides which holds are stuck, by one reading of the clock and the consumers. */
public final class StuckDetector {
  private final Meta.Status status;
  private final List<ConsumerStatus> live;
  private final Set<String> liveIds;

  /** Takes the readings to judge by. */
  public StuckDetector(Meta.Status status, List<ConsumerStatus> consumers) {
    this.status = status;
    this.live = consumers.stream().filter(ConsumerStatus::live).toList();
    this.liveIds = live.stream().map(ConsumerStatus::id).collect(Collectors.toSet());
  }

  /** Whether the consumer has stopped, the lease has run out or the hold is too old. */
  public boolean isStuck(Item.Hold hold) {
    return !liveIds.contains(hold.consumer())
        || !hold.leaseEnd().isAfter(status.now())
        || hold.since().plus(status.stuckAfter()).isBefore(status.now());
  }

  /** A style's counts, with the stuck items and the consumers added. */
  public QueueStats stats(String name, String style, Census census) {
    Map<String, QueueStats.Holder> holders = new TreeMap<>();
    census
        .holds()
        .forEach(
            (hold, items) ->
                holders.merge(
                    hold.consumer(),
                    new QueueStats.Holder(
                        hold.consumer(), items, isStuck(hold) ? items : 0, hold.since()),
                    StuckDetector::sum));
    long stuck = holders.values().stream().mapToLong(QueueStats.Holder::stuck).sum();
    int consumers =
        (int) live.stream().filter(consumer -> consumer.queues().contains(name)).count();
    Instant since = census.headReadySince();
    Duration age =
        since == null ? null : Duration.between(earlier(since, status.now()), status.now());
    return new QueueStats(
        name,
        style,
        census.ready(),
        census.delayed(),
        census.inFlight(),
        Math.min(stuck, census.inFlight()),
        census.dead(),
        consumers,
        status.paused(),
        age,
        status.totals(),
        List.copyOf(holders.values()),
        census.details(),
        status.now(),
        census.obstacles());
  }

  private static QueueStats.Holder sum(QueueStats.Holder a, QueueStats.Holder b) {
    return new QueueStats.Holder(
        a.consumer(), a.held() + b.held(), a.stuck() + b.stuck(), earlier(a.since(), b.since()));
  }

  private static Instant earlier(Instant a, Instant b) {
    return a.isBefore(b) ? a : b;
  }
}
