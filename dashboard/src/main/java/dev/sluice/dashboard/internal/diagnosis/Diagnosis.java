package dev.sluice.dashboard.internal.diagnosis;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.Obstacles;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.dashboard.internal.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says in words what is wrong with a queue. */
public final class Diagnosis {
  /** How late a schedule's tick may be before it counts as overdue. */
  public static final Duration SCHEDULE_GRACE = Duration.ofSeconds(30);

  // Shorter or smaller changes are normal in a healthy queue.
  private static final double MIN_SECONDS = 8;
  private static final long MIN_BACKLOG = 100;
  private static final long MIN_FAILURES = 5;
  private static final Duration SHORT_WAIT = Duration.ofMinutes(1);
  private static final Duration LONG_WAIT = Duration.ofMinutes(15);

  private final QueueStats stats;
  private final Obstacles obstacles;
  private final TenantSample tenants;
  private final Trend trend;
  private final Trend.Rates rates;
  private final List<ConsumerStatus> consumers;
  private final List<Finding> findings = new ArrayList<>();

  private Diagnosis(
      QueueStats stats, TenantSample tenants, Trend trend, List<ConsumerStatus> consumers) {
    this.stats = stats;
    this.obstacles = stats.obstacles();
    this.tenants = tenants;
    this.trend = trend;
    this.consumers = consumers;
    this.rates =
        trend
            .rates()
            .filter(measured -> measured.seconds() >= MIN_SECONDS)
            .orElse(new Trend.Rates(0, 0, 0, 0, 0));
  }

  /** The findings that one reading allows, the most urgent first. */
  public static List<Finding> of(QueueStats stats, List<ConsumerStatus> consumers) {
    return of(stats, TenantSample.NONE, Trend.NONE, consumers);
  }

  /** The same, with those that need tenants or rates. */
  public static List<Finding> of(
      QueueStats stats, TenantSample tenants, Trend trend, List<ConsumerStatus> consumers) {
    Diagnosis diagnosis = new Diagnosis(stats, tenants, trend, consumers);
    diagnosis.checkStuck();
    diagnosis.checkFailures();
    diagnosis.checkGroups();
    diagnosis.checkSchedules();
    diagnosis.checkBacklog();
    diagnosis.checkCapacity();
    diagnosis.findings.addAll(new TenantDiagnosis(stats, tenants).findings());
    return diagnosis.findings.stream()
        .sorted(Comparator.comparing(Finding::level).thenComparing(Finding::symptom))
        .toList();
  }

  private void checkStuck() {
    if (stats.stuck() > 0) {
      add(
          Symptom.STUCK,
          Health.CRITICAL,
          stats.stuck(),
          stuckWords(),
          "Requeue " + them(stats.stuck()) + ".");
    }
  }

  private void checkFailures() {
    if (!stats.paused()
        && rates.failed() > rates.out()
        && rates.failed() * rates.seconds() >= MIN_FAILURES) {
      long percent = Math.round(100 * rates.failed() / (rates.failed() + rates.out()));
      add(
          Symptom.FAILING,
          Health.WARNING,
          stats.total(),
          percent + "% of runs are failing.",
          "Pause the queue to save its attempts.");
    }
    long retrying = obstacles.retrying();
    if (retrying > 0) {
      // Items that are merely due later say nothing about how the queue is doing.
      long active = stats.ready() + stats.inFlight() + retrying;
      boolean many =
          retrying >= MIN_BACKLOG || (retrying >= MIN_FAILURES && 2 * retrying >= active);
      String text =
          (retrying > 1 && retrying == stats.total() ? "All " : "")
              + items(retrying, "has failed and waits", "have failed and wait")
              + " for a retry.";
      add(
          Symptom.RETRYING,
          many ? Health.WARNING : Health.NOTICE,
          retrying,
          text,
          "Mend the cause, then run " + them(retrying) + " now.");
    }
    if (stats.dead() > 0) {
      add(
          Symptom.DEAD,
          Health.WARNING,
          stats.dead(),
          items(stats.dead(), "is", "are") + " dead.",
          "Mend the cause, then requeue " + them(stats.dead()) + ".");
    }
  }

  private void checkGroups() {
    Instant until = obstacles.blockedUntil();
    if (until != null) {
      Duration left = Duration.between(stats.at(), until);
      // A group may be meant to wait for a delayed item, and a retry in a few seconds is routine.
      boolean harmful = obstacles.blocked() >= MIN_BACKLOG || obstacles.retrying() > 0;
      String text =
          (obstacles.blockedIncomplete() ? "At least " : "")
              + items(obstacles.blocked(), "waits", "wait")
              + " behind a delayed item of the same group"
              + (left.toSeconds() > 0 ? ", for up to " + Words.span(left) + " more." : ".");
      add(
          Symptom.BLOCKED,
          harmful && left.plus(oldestAge()).compareTo(SHORT_WAIT) > 0
              ? Health.WARNING
              : Health.NOTICE,
          obstacles.blocked(),
          text,
          "Run that item now, or delete it.");
    } else if (obstacles.blockedIncomplete()) {
      String text = "There are too many groups to check them all, so some may be blocked.";
      add(Symptom.BLOCKED, Health.NOTICE, 0, text, "");
    }
  }

  private void checkSchedules() {
    Duration late = obstacles.scheduleOverdue(stats.at());
    if (late.compareTo(SCHEDULE_GRACE) > 0) {
      add(
          Symptom.OVERDUE,
          Health.WARNING,
          1,
          "A schedule is overdue by " + Words.span(late) + ".",
          stats.consumers() == 0
              ? "Start a worker to fire it."
              : "Look in the workers' logs for the cause.");
    }
  }

  /** Gives one reason for the ready items' wait: the first that explains it. */
  private void checkBacklog() {
    long ready = stats.ready();
    String waiting = items(ready, "waits", "wait");
    if (stats.paused()) {
      add(
          Symptom.PAUSED,
          Health.NOTICE,
          ready,
          "Paused, with " + Words.number(ready) + " waiting.",
          "Resume it.");
    } else if (ready > 0
        && stats.consumers() == 0
        && (obstacles.isLimited() || !tenants.holdsBackAll(stats))) {
      add(
          Symptom.UNSERVED,
          Health.CRITICAL,
          ready,
          Words.number(ready) + " waiting and no consumer.",
          "Start a worker.");
    } else if (ready > obstacles.blocked() && obstacles.isLimited()) {
      boolean bad = ready >= MIN_BACKLOG || oldestAge().compareTo(SHORT_WAIT) > 0;
      add(
          Symptom.LIMITED,
          bad ? Health.WARNING : Health.NOTICE,
          ready,
          waiting + " because " + limitWords() + ".",
          obstacles.heldUntil() == null ? "Raise the limit if they should run sooner." : "");
    } else if (ready > obstacles.blocked() && !tenants.holdsBackAll(stats)) {
      checkFlow(tenants.freeItems(stats), tenants.oldestFreeAge(stats));
    }
  }

  private void checkFlow(long ready, Duration oldestAge) {
    String waiting = Words.number(ready) + " waiting";
    if (ready >= MIN_BACKLOG && rates.growth() >= 1 && rates.growth() > rates.in() / 20) {
      add(
          Symptom.GROWING,
          Health.WARNING,
          ready,
          waiting + ", growing by " + Words.rate(rates.growth()) + " a second.",
          "Add workers.");
    }
    if (rates.out() == 0 && oldestAge.compareTo(LONG_WAIT) > 0) {
      String text =
          "The oldest item has waited "
              + Words.span(oldestAge)
              + (rates.seconds() > 0 ? ", and nothing is finishing." : ".");
      add(Symptom.STALLED, Health.WARNING, ready, text, "See what the consumers hold.");
    } else if (stats.oldestAge() == null && stillFor().compareTo(LONG_WAIT) > 0) {
      String text = waiting + ", and nothing has finished for " + Words.span(stillFor()) + ".";
      add(Symptom.STALLED, Health.WARNING, ready, text, "See what the consumers hold.");
    }
    if (ready >= MIN_BACKLOG && rates.growth() < 0 && rates.out() > rates.in()) {
      Duration left = Duration.ofSeconds((long) Math.ceil(ready / (rates.out() - rates.in())));
      add(
          Symptom.DRAINING,
          Health.FINE,
          ready,
          waiting + ", drains in about " + Words.span(left) + ".",
          "");
    }
  }

  private void checkCapacity() {
    long maxInFlight = obstacles.limitsReached().maxInFlight().orElse(0L);
    stats.details().stream()
        .filter(detail -> detail.limit() > 0 && detail.value() >= detail.limit())
        // The backlog's finding names the maximum in flight.
        .filter(detail -> detail.limit() != maxInFlight || detail.value() != stats.inFlight())
        .findFirst()
        .ifPresent(
            detail ->
                add(
                    Symptom.FULL,
                    Health.WARNING,
                    detail.value(),
                    "“%s” has reached its limit of %s, so pushes are refused."
                        .formatted(detail.label(), Words.number(detail.limit())),
                    "Add workers, or raise the limit."));
  }

  private String limitWords() {
    if (obstacles.heldUntil() != null) {
      return "a handler has put the queue on hold for another "
          + Words.span(Duration.between(stats.at(), obstacles.heldUntil()));
    }
    Limits reached = obstacles.limitsReached();
    return Stream.of(
            reached.rate().map(rate -> "the rate limit of " + Words.rate(rate)),
            reached.maxInFlight().map(most -> "the limit of " + Words.number(most) + " in flight"))
        .flatMap(Optional::stream)
        .collect(Collectors.joining(" and ", "of ", ""));
  }

  private String stuckWords() {
    String are = items(stats.stuck(), "is", "are");
    List<QueueStats.Holder> holders =
        stats.holders().stream().filter(holder -> holder.stuck() > 0).toList();
    if (holders.size() != 1) {
      return are + " stuck with " + Words.count(holders.size(), "consumer") + ".";
    }
    QueueStats.Holder holder = holders.get(0);
    return consumers.stream()
        .filter(consumer -> consumer.id().equals(holder.consumer()))
        .map(
            consumer ->
                consumer.live()
                    ? are
                        + " stuck: a live consumer has held "
                        + them(stats.stuck())
                        + " for "
                        + since(holder.since())
                        + "."
                    : are + " held by a consumer last seen " + since(consumer.lastSeen()) + " ago.")
        .findFirst()
        .orElse(are + " held by a consumer that has gone.");
  }

  private void add(Symptom symptom, Health level, long items, String text, String advice) {
    findings.add(new Finding(symptom, level, items, text, advice));
  }

  /** Stands in for the age where a style stores no times. One reading has only the heartbeats. */
  private Duration stillFor() {
    if (!trend.points().isEmpty()) {
      return trend.stillFor();
    }
    return consumers.stream()
        .filter(consumer -> consumer.live() && consumer.queues().contains(stats.name()))
        .map(consumer -> Duration.between(consumer.lastActive(), stats.at()))
        .min(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  private Duration oldestAge() {
    return requireNonNullElse(stats.oldestAge(), Duration.ZERO);
  }

  private String since(Instant time) {
    return Words.span(Duration.between(time, stats.at()));
  }

  private static String items(long count, String verbForOne, String verbForMany) {
    return Words.count(count, "item") + " " + (count == 1 ? verbForOne : verbForMany);
  }

  private static String them(long count) {
    return count == 1 ? "it" : "them";
  }
}
