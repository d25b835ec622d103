package dev.sluice.core.internal.link.registry;

import dev.sluice.api.Codec;
import dev.sluice.api.QueueOptions;
import dev.sluice.api.SluiceException;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.Timings;
import dev.sluice.core.internal.Background;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Batches;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Presence;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The list of a namespace's consumers. This process's own share their heartbeats' round trips. */
public final class Consumers {
  /**
   * A consumer's status as it is stored. Its times are ages at the heartbeat, which Redis dates, so
   * that no host's clock is involved.
   */
  record Report(
      String host,
      String user,
      long pid,
      String address,
      long ageMillis,
      long idleMillis,
      long heartbeatMillis,
      List<String> queues,
      long taken,
      long acked,
      long held) {}

  private static final Logger LOG = LoggerFactory.getLogger(Consumers.class);
  private static final Script BEAT = Script.load(Consumers.class, "heartbeat");
  private static final Script LEAVE = Script.load(Consumers.class, "leave");
  private static final Script LIST = Script.load(Consumers.class, "list-consumers");
  private static final Script READ_TIMES = Script.load(Consumers.class, "read-times");
  private static final Codec<Report> JSON = Codec.json(Report.class);
  private static final int MISSED_BEATS = 5;
  private static final int REPORTS_AT_ONCE = 100;

  /** The local consumers that beat at one interval. */
  private record Pulse(Set<LocalConsumer> members, Background.Repetition ticks) {}

  private final Link link;
  private final Background background;
  private final Map<Duration, Pulse> pulses = new HashMap<>();
  // Held across round trips, so that a beat under way can't bring back a consumer that has just
  // left.
  private final ReentrantLock writing = new ReentrantLock();

  /** Starts on a namespace. */
  public Consumers(Link link, Background background) {
    this.link = link;
    this.background = background;
  }

  /** A consumer in this process that is not yet on the list. */
  public Presence create(List<String> queues, QueueOptions options) {
    return new LocalConsumer(this, queues, options);
  }

  /** All consumers, live and dead, by id. */
  public List<ConsumerStatus> list() {
    Map<String, ConsumerStatus> consumers = new TreeMap<>();
    String cursor = "0";
    do {
      Reply page = link.run(LIST, keys(), new Args().add(cursor));
      for (Reply entry : page.get(2).asList()) {
        String id = entry.get(0).asText();
        consumers.put(
            id,
            status(
                id,
                JSON.decode(entry.get(1).asBytes()),
                entry.get(2).asInstant(),
                page.get(1).asInstant()));
      }
      cursor = page.get(0).asText();
    } while (!cursor.equals("0"));
    return List.copyOf(consumers.values());
  }

  /** The wait and run times that were reported within the window, by queue. */
  public Map<String, Timings> timings(Duration window) {
    RunTimes times = new RunTimes();
    String after = "";
    do {
      List<Reply> reports =
          link.run(READ_TIMES, keys(), new Args().add(window).add(after).add(REPORTS_AT_ONCE))
              .asList();
      reports.forEach(report -> times.addAll(report.get(1).get(1).asText()));
      after =
          reports.size() < REPORTS_AT_ONCE ? "" : reports.get(REPORTS_AT_ONCE - 1).get(0).asText();
    } while (!after.isEmpty());
    return times.timings();
  }

  void join(LocalConsumer consumer) {
    beat(List.of(consumer));
    synchronized (this) {
      pulses.computeIfAbsent(consumer.heartbeat(), this::startPulse).members().add(consumer);
    }
  }

  synchronized void silence(LocalConsumer consumer) {
    Pulse pulse = pulses.get(consumer.heartbeat());
    if (pulse != null && pulse.members().remove(consumer) && pulse.members().isEmpty()) {
      pulse.ticks().cancel();
      pulses.remove(consumer.heartbeat());
    }
  }

  void leave(LocalConsumer consumer) {
    silence(consumer);
    if (!awaitBeat()) {
      return;
    }
    try {
      link.run(LEAVE, keys(), new Args().add(consumer.id()).add(consumer.takeTimes()));
    } catch (SluiceException | IllegalStateException e) {
      LOG.warn(
          "Consumer \"{}\" can't leave the list, and will show as dead: {}",
          consumer.id(),
          e.getMessage());
    } finally {
      writing.unlock();
    }
  }

  /** Takes the lock, unless an interrupt ends the wait for a beat that Redis is not answering. */
  private boolean awaitBeat() {
    try {
      if (!writing.tryLock()) {
        writing.lockInterruptibly();
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private Pulse startPulse(Duration interval) {
    Set<LocalConsumer> members = ConcurrentHashMap.newKeySet();
    return new Pulse(
        members,
        background.every(
            interval,
            "sending heartbeats",
            () -> {
              writing.lock();
              try {
                beat(List.copyOf(members));
              } finally {
                writing.unlock();
              }
            }));
  }

  private void beat(List<LocalConsumer> consumers) {
    for (List<LocalConsumer> batch : Batches.of(consumers, consumer -> 0)) {
      Args args =
          new Args()
              .add(batch.stream().map(LocalConsumer::takeTimesIfDue).collect(Collectors.joining()));
      batch.forEach(consumer -> args.add(consumer.id()).add(JSON.encode(consumer.report())));
      link.run(BEAT, keys(), args);
    }
  }

  private static ConsumerStatus status(String id, Report report, Instant lastSeen, Instant now) {
    boolean live = lastSeen.plusMillis(MISSED_BEATS * report.heartbeatMillis()).isAfter(now);
    return new ConsumerStatus(
        id,
        report.host(),
        report.user(),
        report.pid(),
        report.address(),
        lastSeen.minusMillis(report.ageMillis()),
        lastSeen,
        lastSeen.minusMillis(report.idleMillis()),
        live,
        report.queues(),
        report.taken(),
        report.acked(),
        report.held());
  }

  private Map<String, String> keys() {
    return Map.of(
        "consumers",
        link.globalKey("consumers"),
        "heartbeats",
        link.globalKey("heartbeats"),
        "timings",
        link.globalKey("timings"));
  }
}
