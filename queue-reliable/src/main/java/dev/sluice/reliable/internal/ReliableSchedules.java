package dev.sluice.reliable.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.CodecException;
import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.SluiceException;
import dev.sluice.api.admin.Schedules;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Declaration;
import dev.sluice.core.spi.Ids;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A queue's schedules. Ticks are worked out here, from Redis's time, and each change is stored only
 * if the schedule is still as it was read. So any number of consumers can fire them, with no
 * leader.
 */
final class ReliableSchedules implements Schedules {
  private static final Logger LOG = LoggerFactory.getLogger(ReliableSchedules.class);
  private static final Script RAISE_FORMAT = Script.load(ReliableSchedules.class, "raise-format");
  private static final Script READ = Script.load(ReliableSchedules.class, "read-schedules");
  private static final Script CHANGE = Script.load(ReliableSchedules.class, "change-schedule");

  // Every consumer reads a schedule at each of its ticks.
  private static final int MAX_PAYLOAD_BYTES = 256 * 1024;

  /** Soon enough that no other schedule's tick counts as missed meanwhile. */
  private static final Duration AFTER_ERROR = Duration.ofMillis(500);

  /** A schedule as it was read. Its JSON is empty if there is none. */
  private record Stored(
      String name, String json, @Nullable Instant tick, @Nullable Instant lastRun, Instant now) {
    ScheduleRecord record() {
      return ScheduleRecord.JSON.decode(json.getBytes(UTF_8));
    }

    Instant firstTick() {
      return record().schedule(name).nextRunAfter(now);
    }

    /** The first tick after a time that is past the stored one, in step with the earlier ticks. */
    Instant tickAfterMissed(Instant time) {
      List<Instant> runs = new Status(record().schedule(name), tick, null).nextRuns(time, 2);
      return runs.get(runs.size() - 1);
    }
  }

  /** A job to push along with a change. */
  private record Run(String id, Instant dueAt, boolean mayOverlap) {}

  /** A schedule that this process declared, as it was last seen. */
  private final class Declared implements Declaration {
    private final Stored seen;

    Declared(Stored seen) {
      this.seen = seen;
    }

    @Override
    public Optional<Declaration> reread() {
      Stored now = read(seen.name());
      return now.json().isEmpty() ? Optional.empty() : Optional.of(new Declared(now));
    }

    @Override
    public boolean restore() {
      Stored now = read(seen.name());
      if (!now.json().isEmpty()) {
        return false;
      }
      Instant tick = seen.tick();
      // A tick that has passed may have been fired since it was seen, and must not fire twice.
      if (tick != null && !tick.isAfter(now.now())) {
        tick = seen.tickAfterMissed(now.now());
      }
      return change(now, seen.json(), tick, null);
    }
  }

  private final QueueContext context;
  private final Set<String> reportedUnfireable = ConcurrentHashMap.newKeySet();

  ReliableSchedules(QueueContext context) {
    this.context = context;
  }

  @Override
  public void declare(Schedule schedule, byte[] payload, PushOptions options) {
    if (Stream.of(Feature.IDS, Feature.DELAY, Feature.FRONT, Feature.BLOCKS)
            .anyMatch(options::needs)
        || IdRules.areUsedBy(options)) {
      throw new IllegalArgumentException(
          "A schedule's jobs can have a priority, a group, a tenant, headers and an expiry, but no other option");
    }
    if (payload.length > MAX_PAYLOAD_BYTES) {
      throw new IllegalArgumentException(
          "A schedule's payload can have " + MAX_PAYLOAD_BYTES + " bytes, not " + payload.length);
    }
    if (options.tenant().isPresent()) {
      // A format-1 consumer would misread the options, and could be the one to fire the schedule.
      context.run(RAISE_FORMAT, new Args());
    }
    ScheduleRecord record = ScheduleRecord.of(schedule, payload, options);
    String json = new String(ScheduleRecord.JSON.encode(record), UTF_8);
    update(
        () -> read(schedule.name()),
        old -> {
          Instant first = schedule.nextRunAfter(old.now());
          boolean keepsTick =
              !old.json().isEmpty() && (old.tick() == null || old.record().hasTimingOf(record));
          Instant tick = keepsTick ? old.tick() : first;
          boolean stored = change(old, json, tick, null);
          if (stored) {
            Stored seen = new Stored(old.name(), json, tick, null, old.now());
            context.remember(label(old.name()), new Declared(seen));
          }
          return stored;
        });
  }

  @Override
  public List<Status> list() {
    Map<String, Status> all = new TreeMap<>();
    String cursor = "0";
    do {
      Reply page = context.run(READ, new Args().add("page").add(cursor));
      parse(page)
          .forEach(
              stored ->
                  all.put(
                      stored.name(),
                      new Status(
                          stored.record().schedule(stored.name()),
                          stored.tick(),
                          stored.lastRun())));
      cursor = page.get(1).asText();
    } while (!cursor.equals("0"));
    return List.copyOf(all.values());
  }

  @Override
  public Message<byte[]> job(String name) {
    ScheduleRecord record = existing(name).record();
    return new Message<>(record.payload(), record.jobOptions());
  }

  @Override
  public String runNow(String name) {
    String id = Ids.next();
    update(
        () -> existing(name),
        old -> change(old, old.json(), old.tick(), new Run(id, old.now(), true)));
    return id;
  }

  @Override
  public void pause(String name) {
    update(() -> existing(name), old -> change(old, old.json(), null, null));
  }

  @Override
  public void resume(String name) {
    update(
        () -> existing(name),
        old -> old.tick() != null || change(old, old.json(), old.firstTick(), null));
  }

  @Override
  public void remove(String name) {
    update(() -> existing(name), old -> change(old, "", null, null));
    context.forget(label(name));
  }

  /**
   * Fires some due schedules, and returns how soon to look again. A failure here must not cost the
   * caller its claims.
   */
  Duration fireDue() {
    Duration again = Duration.ZERO;
    try {
      for (Stored due : parse(context.run(READ, new Args().add("due")))) {
        try {
          fire(due);
        } catch (IllegalArgumentException | DateTimeException | CodecException e) {
          if (reportedUnfireable.add(due.name())) {
            LOG.error(
                "Schedule \"{}\" of queue \"{}\" can't be fired by this process: {}",
                due.name(),
                context.name(),
                e.getMessage());
          }
          again = AFTER_ERROR;
        }
      }
    } catch (SluiceException e) {
      LOG.warn(
          "Can't fire the schedules of queue \"{}\" for now: {}", context.name(), e.getMessage());
      again = AFTER_ERROR;
    }
    return again;
  }

  private void fire(Stored due) {
    Schedule schedule = due.record().schedule(due.name());
    Instant tick = requireNonNull(due.tick());
    Instant following = schedule.nextRunAfter(tick);
    // A tick counts as missed once it is late by a tenth of its period, but by 1 to 60 seconds.
    long slack =
        Math.max(1000, Math.min(Duration.between(tick, following).toMillis() / 10, 60_000));
    boolean missed = tick.plusMillis(slack).isBefore(due.now());
    Run run = missed && !schedule.catchUp() ? null : new Run(Ids.next(), tick, schedule.overlap());
    change(due, due.json(), missed ? due.tickAfterMissed(due.now()) : following, run);
  }

  private static String label(String name) {
    return "schedule \"" + name + "\"";
  }

  private static void update(Supplier<Stored> read, Predicate<Stored> change) {
    boolean stored = false;
    while (!stored) {
      stored = change.test(read.get());
    }
  }

  private boolean change(Stored old, String json, @Nullable Instant tick, @Nullable Run run) {
    Args args = new Args().add(old.name()).add(old.json()).add(millis(old.tick()));
    args.add(json).add(millis(tick));
    if (run != null) {
      ScheduleRecord record = old.record();
      args.add(run.id())
          .add(JobRecord.body(record.payload(), record.jobOptions().withDueAt(run.dueAt())))
          .add(JobRecord.rest(record.payload()))
          .add(run.mayOverlap());
    }
    return context.runRetrying(CHANGE, args).asBoolean();
  }

  private Stored read(String name) {
    Reply reply = context.run(READ, new Args().add("named").add(name));
    return parse(reply).stream()
        .findFirst()
        .orElse(new Stored(name, "", null, null, reply.get(0).asInstant()));
  }

  private Stored existing(String name) {
    Stored stored = read(Checks.label("A schedule name", name));
    if (stored.json().isEmpty()) {
      throw new NotFoundException(
          "Queue \"" + context.name() + "\" has no schedule \"" + name + "\"");
    }
    return stored;
  }

  private static List<Stored> parse(Reply reply) {
    return reply.get(2).asList().stream()
        .map(
            one ->
                new Stored(
                    one.get(0).asText(),
                    one.get(1).asText(),
                    time(one.get(2)),
                    time(one.get(3)),
                    reply.get(0).asInstant()))
        .toList();
  }

  private static @Nullable Instant time(Reply millis) {
    return millis.isNil() ? null : millis.asInstant();
  }

  private static String millis(@Nullable Instant time) {
    return time == null ? "" : Long.toString(time.toEpochMilli());
  }
}
