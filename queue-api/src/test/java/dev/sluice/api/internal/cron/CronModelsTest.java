package dev.sluice.api.internal.cron;

import static dev.sluice.api.internal.cron.RandomExpressions.ticks;
import static java.time.ZoneOffset.UTC;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.scheduling.support.CronExpression;

/** Compares five fields with a model of crontab(5), and six with Spring's own class. */
@Tag("slow")
class CronModelsTest {
  private static final Instant START = Instant.parse("2026-12-20T00:00:00Z");

  private static UnaryOperator<LocalDateTime> model(String expression) {
    if (expression.split(" ", -1).length == 5) {
      return new CrontabModel(expression)::after;
    }
    CronExpression spring = CronExpression.parse(expression);
    return time -> requireNonNull(spring.next(time));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ticksAsItsModelDoesOverYears(boolean sixFields) {
    RandomExpressions expressions = new RandomExpressions(1, false);
    for (int i = 0; i < 300; i++) {
      String expression = expressions.next(sixFields);
      Cron cron = Cron.parse(expression);
      UnaryOperator<LocalDateTime> model = model(expression);
      // Starting every 100 days lets a frequent expression meet leap years and ends of months too.
      for (int day = 0; day < 6 * 365; day += 100) {
        Instant from = START.plus(Duration.ofDays(day)).plusSeconds(4099L * day % 86_400);
        assertThat(ticks(time -> cron.after(time, UTC), from, 8))
            .as("%s after %s", expression, from)
            .isEqualTo(
                ticks(
                    time -> model.apply(LocalDateTime.ofInstant(time, UTC)).toInstant(UTC),
                    from,
                    8));
      }
    }
  }

  /** These zones change at midnight, by half an hour, by two hours, and by a whole day. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Europe/Berlin",
        "America/New_York",
        "America/Santiago",
        "America/Havana",
        "Australia/Lord_Howe",
        "Antarctica/Troll",
        "Africa/Casablanca",
        "Pacific/Apia"
      })
  void followsTheRulesWhereTheClocksChange(String name) {
    ZoneId zone = ZoneId.of(name);
    Instant change =
        Instant.parse(
            name.equals("Pacific/Apia") ? "2011-09-01T00:00:00Z" : "2026-01-01T00:00:00Z");
    for (int i = 0; i < 4; i++) {
      ZoneOffsetTransition transition = zone.getRules().nextTransition(change);
      // Newer time zone data may end a zone's changes.
      if (transition == null) {
        assertThat(i).isPositive();
        return;
      }
      change = transition.getInstant();
      Instant from = change.minus(Duration.ofHours(26));
      Instant to = change.plus(Duration.ofHours(26));
      for (String times :
          List.of("0 0", "30 2", "15,45 0-3", "59 23", "*/20 1,2", "30 *", "0 */2")) {
        for (String expression : List.of(times + " * * *", "0 " + times + " ? * SAT,SUN")) {
          Cron cron = Cron.parse(expression);
          List<Instant> expected = watchTheClock(model(expression), times, zone, from, to);
          List<Instant> actual = ticks(time -> cron.after(time, zone), from, expected.size() + 1);
          assertThat(actual.stream().filter(to::isAfter))
              .as("%s around %s", expression, change)
              .isEqualTo(expected);
        }
      }
    }
  }

  /** Looks at the wall clock once in each real minute, as a cron daemon does. */
  private static List<Instant> watchTheClock(
      UnaryOperator<LocalDateTime> model, String times, ZoneId zone, Instant from, Instant to) {
    Set<LocalDateTime> matching = new HashSet<>();
    LocalDateTime end = LocalDateTime.ofInstant(to, zone).plusDays(1);
    for (LocalDateTime time = LocalDateTime.ofInstant(from, zone);
        time.isBefore(end);
        time = model.apply(time)) {
      matching.add(time);
    }
    boolean namesItsHours = !times.contains(" *");
    List<Instant> ticks = new ArrayList<>();
    LocalDateTime latest = LocalDateTime.ofInstant(from, zone);
    for (Instant now = from.plusSeconds(60); now.isBefore(to); now = now.plusSeconds(60)) {
      LocalDateTime clock = LocalDateTime.ofInstant(now, zone);
      boolean reachedNewTime = false;
      while (latest.isBefore(clock)) {
        latest = latest.plusMinutes(1);
        reachedNewTime |= matching.contains(latest);
      }
      if (namesItsHours ? reachedNewTime : matching.contains(clock)) {
        ticks.add(now);
      }
    }
    return ticks;
  }
}
