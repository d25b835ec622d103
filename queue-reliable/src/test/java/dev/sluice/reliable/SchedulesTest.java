package dev.sluice.reliable;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Delivery;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.core.Worker;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulesTest extends QueueFixture {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  private Schedules.Status status() {
    return admin.schedules().list().get(0);
  }

  /** Puts the next tick in the past, as if no consumer had been alive. */
  private Instant moveTickBack(Duration time) {
    Instant tick = redisTime().minus(time);
    server.command("ZADD", "{q}:ticks", Long.toString(tick.toEpochMilli()), "s");
    return tick;
  }

  @Test
  void severalWorkersGiveOneJobForEachTick() {
    List<Instant> ticks = new CopyOnWriteArrayList<>();
    List<Worker> workers =
        IntStream.range(0, 3)
            .mapToObj(
                i -> Worker.on(open(DEFAULTS)).start(job -> ticks.add(job.dueAt().orElseThrow())))
            .toList();
    queue.schedule(Schedule.every("s", Duration.ofMillis(50)), "tick");
    await().until(() -> ticks.size() >= 12);
    workers.forEach(Worker::close);
    Instant first = Collections.min(ticks);
    assertThat(ticks)
        .doesNotHaveDuplicates()
        .allMatch(tick -> Duration.between(first, tick).toMillis() % 50 == 0);
  }

  @Test
  void downtimeGivesOneCatchUpRunOrNone() throws Exception {
    Schedule minutely = Schedule.cron("s", "* * * * *", BERLIN);
    queue.schedule(
        Schedule.every("s", Duration.ofHours(1)),
        "job",
        PLAIN.withPriority(3).withHeader("h", "v"));
    Instant missed = moveTickBack(Duration.ofMinutes(310));
    Delivery<String> job = queue.take();
    assertThat(job.dueAt()).contains(missed);
    assertThat(job.priority() + job.headers().get("h")).isEqualTo("3v");
    assertThat(status().nextRun()).isEqualTo(missed.plus(Duration.ofHours(6)));

    queue.schedule(minutely.withCatchUp(false), "job");
    Instant before = redisTime();
    moveTickBack(Duration.ofHours(5));
    assertThat(queue.poll()).isEmpty();
    assertThat(status().nextRun()).isAfter(before);
    assertThat(admin.stats().totals().pushed()).isEqualTo(1);
  }

  @Test
  void aScheduleThatThisProcessCannotFireIsReportedOnceAndStopsNoOther() throws Throwable {
    queue.schedule(Schedule.cron("s", "* * * * *", BERLIN), "never");
    String stored = (String) server.command("HGET", "{q}:schedules", "s");
    server.command("HSET", "{q}:schedules", "s", stored.replace("Europe/Berlin", "Mars/Olympus"));
    moveTickBack(Duration.ofMinutes(1));
    queue.schedule(Schedule.every("other", Duration.ofMillis(50)).withCatchUp(false), "tick");

    String log =
        logOf(
            () -> {
              for (int i = 0; i < 2; i++) {
                Delivery<String> job = queue.pull(LONG).orElseThrow();
                assertThat(job.payload()).isEqualTo("tick");
                job.ack();
              }
            });

    assertThat(log).containsOnlyOnce("Mars/Olympus");
  }

  @Test
  void withNoOverlapATickIsSkippedWhileTheLastRunIsUnfinished() throws Exception {
    queue.schedule(Schedule.every("s", Duration.ofHours(1)).withOverlap(false), "job");
    moveTickBack(BLINK);
    Delivery<String> running = queue.take();
    moveTickBack(BLINK);
    queue.poll();
    assertThat(admin.stats().totals().pushed()).isEqualTo(1);
    running.ack();
    moveTickBack(BLINK);
    assertThat(queue.pull(LONG)).isPresent();
  }

  @Test
  void declaringAgainUpdatesAndKeepsTheTickAndThePause() {
    Schedules schedules = admin.schedules();
    Schedule hourly = Schedule.every("s", Duration.ofHours(1));
    queue.schedule(hourly, "old");
    Instant tick = status().nextRun();
    queue.schedule(hourly, "new");
    assertThat(status().nextRun()).isEqualTo(tick);
    schedules.pause("s");
    queue.schedule(Schedule.cron("s", "@daily", BERLIN), "newer");
    assertThat(status().paused()).isTrue();
    Instant beforeTheRun = redisTime();
    String id = schedules.runNow("s");
    assertThat(queue.peek(id).orElseThrow().payload()).isEqualTo("newer");
    assertThat(status().lastRun()).isBetween(beforeTheRun, redisTime());
    schedules.resume("s");
    assertThat(status().nextRun().atZone(BERLIN).getHour()).isZero();
    schedules.remove("s");
    assertThatThrownBy(() -> schedules.runNow("s")).isInstanceOf(NotFoundException.class);
    assertThat(drain()).containsExactly("newer");
    assertNothingIsLeft();
  }

  @Test
  void aScheduleKeepsItsWordingAndStoresOneThatTheFirstReleaseReads() {
    Schedule schedule = Schedule.cron("s", "0 9 * * SUN-THU", BERLIN);
    queue.schedule(schedule, "job", PLAIN.withPriority(3));

    assertThat(status().schedule()).isEqualTo(schedule);
    assertThat((String) server.command("HGET", "{q}:schedules", "s"))
        .contains("\"cron\":\"0 9 * * 1-4,7\"");
    assertThat(admin.schedules().job("s").payload()).asString(UTF_8).isEqualTo("job");
    assertThat(admin.schedules().job("s").options()).isEqualTo(PLAIN.withPriority(3));
  }

  @ParameterizedTest
  @CsvSource({
    "61 * * * *,Bad cron",
    "* * *,5 fields",
    "soon,5 fields",
    "*/0 * * * *,Bad cron",
    "0 0 30 2 *,never fire",
    "0 0 0 31 4 *,never fire"
  })
  void aBadExpressionStoresNothing(String expression, String message) {
    assertThatThrownBy(() -> queue.schedule(Schedule.cron("s", expression, BERLIN), "job"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message)
        .hasMessageContaining(expression);
    assertNothingIsLeft();
  }
}
