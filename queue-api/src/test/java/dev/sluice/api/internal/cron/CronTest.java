package dev.sluice.api.internal.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  private static List<Instant> ticks(String expression, String from, int count) {
    Schedule schedule = Schedule.cron("s", expression, BERLIN);
    return Stream.iterate(Instant.parse(from), schedule::nextRunAfter)
        .skip(1)
        .limit(count)
        .toList();
  }

  @Test
  void aDailyTimeThatSpringSkipsRunsAtTheJump() {
    assertThat(ticks("5 2 * * *", "2026-03-27T12:00:00Z", 3))
        .map(Instant::toString)
        .containsExactly("2026-03-28T01:05:00Z", "2026-03-29T01:00:00Z", "2026-03-30T00:05:00Z");
  }

  @Test
  void aDailyTimeThatAutumnRepeatsRunsOnce() {
    assertThat(ticks("5 2 * * *", "2026-10-23T12:00:00Z", 3))
        .map(Instant::toString)
        .containsExactly("2026-10-24T00:05:00Z", "2026-10-25T00:05:00Z", "2026-10-26T01:05:00Z");
    assertThat(ticks("5 2 * * *", "2026-10-25T01:01:00Z", 1))
        .map(Instant::toString)
        .containsExactly("2026-10-26T01:05:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2026-03-28T23:00:00Z", "2026-10-24T23:00:00Z"})
  void everyMinuteRunsEachRealMinuteAcrossAChange(String from) {
    assertThat(ticks("* * * * *", from, 300))
        .isEqualTo(
            IntStream.rangeClosed(1, 300)
                .mapToObj(i -> Instant.parse(from).plusSeconds(60L * i))
                .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "*/15 * * * * *,2026-01-01T00:00:15Z",
    "0 9 * * MON-FRI,2026-01-01T08:00:00Z",
    "0 0 * * 7,2026-01-03T23:00:00Z",
    "0 0 29 2 *,2028-02-28T23:00:00Z",
    "0 0 13 * FRI,2026-01-01T23:00:00Z",
    "@HOURLY,2026-01-01T01:00:00Z",
    "0 * 1 7 *,2026-06-30T22:00:00Z"
  })
  void readsCommonExpressions(String expression, String first) {
    assertThat(ticks(expression, "2026-01-01T00:00:00.500Z", 1))
        .containsExactly(Instant.parse(first));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 9 * * SUN-THU | 01-03 01-04 01-05 01-06 01-07 01-10
          0 9 * * FRI-MON | 01-01 01-02 01-03 01-04 01-08
          0 9 * * MON-SUN/3 | 01-03 01-04 01-07 01-10
          0 0 9 15,L * ?  | 01-15 01-31 02-15 02-28
          0 9 */2 * 1     | 01-11 01-25 02-01 02-15
          0 9 13 * FRI    | 01-01 01-08 01-13 01-15
          0 0 9 13 * FRI  | 08-13 10-13
          0 0 9 1 NOV-FEB * | 01-01 02-01 11-01 12-01
          0 0 9 1W 5,8 ?  | 05-03 08-02
          0 0 9 31W * ?   | 01-29 03-31 05-31 07-30
          0 0 9 L-30 * ?  | 01-01 03-01 05-01
          """)
  void runsOnTheDaysThatWereMeant(String expression, String days) {
    String[] expected = days.split(" ", -1);
    assertThat(ticks(expression, "2027-01-01T00:00:00Z", expected.length))
        .map(tick -> tick.toString().substring(5, 10))
        .containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */90 * * * *      | starts again after 60 minutes
          */0 * * * *       | step must be from 1 to 60, not 0
          0 24 * * *        | the hour must be from 0 to 23, not 24
          0 0 L * *         | needs six fields
          0 0 ? * MON       | needs six fields
          0 0 * * MONDAY    | one of MON, TUE
          0 0 1, * *        | is not a value
          0 0 1-2-3 * *     | is not a value
          0 0 0 * * L       | one of MON, TUE
          0 0 0 W * *       | the day must be a number
          0 0 0 * * 1#6     | from 1 to 5, not 6
          0 0 0 1 1 ? 2027  | 5 fields
          @reboot           | 5 fields
          0 0 0 1 * MON#2   | never fire
          99999999999 * * * * | the minute must be a number
          """)
  void refusesWithTheCause(String expression, String cause) {
    assertThatThrownBy(() -> Cron.parse(expression))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(expression, cause);
    assertThat(Schedule.cron("s", expression, BERLIN).describe()).contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 9 13 * FRI      | At 09:00 on the 13th of the month, and also on every Friday
          0 0 9 13 * FRI    | At 09:00 on the 13th of the month, but only if that is Friday
          0 0 9 ? * 2-6     | At 09:00 on Tuesday to Saturday
          0 9 */2 * 1       | At 09:00 on the 1st, the 3rd, the 5th and so on to the 31st of the month, but only if that is Monday
          0 9 1-31 * 1      | At 09:00 every day
          0 0 0 15,L * ?    | At 00:00 on the 15th and the last day of the month
          30 0 8,20 * * 5L  | At 08:00:30 and 20:00:30 on the last Friday of the month
          @yearly           | At 00:00 on the 1st of the month, in January
          * * * * *         | Every minute
          @hourly           | Every hour, on the hour
          */10 * * * * *    | Every 10 seconds
          */15 9-17 * * 1-5 | Every 15 minutes from 09:00 to 17:45 on Monday to Friday
          */45 * * * *      | At minutes 0 and 45 of every hour
          * 9 * * *         | Every minute from 09:00 to 09:59
          5 * * * * *       | At second 5 of every minute
          * 5 9-17 * * *    | Every second of minute 5 of hours 9 to 17
          """)
  void isPutInWords(String expression, String words) {
    assertThat(Schedule.cron("s", expression, BERLIN).describe()).isEqualTo(words);
  }

  @ParameterizedTest
  @CsvSource({"PT1H,Every hour", "PT90M,Every 1 hour and 30 minutes", "P2D,Every 2 days"})
  void anIntervalIsPutInWords(Duration interval, String words) {
    assertThat(Schedule.every("s", interval).describe()).isEqualTo(words);
  }

  @Test
  void afterAnOverdueRunTheNextOnesAreInTheFuture() {
    Instant due = Instant.parse("2027-01-01T00:10:00Z");
    Instant now = Instant.parse("2027-01-01T05:30:00Z");
    for (Schedule hourly :
        List.of(
            Schedule.every("s", Duration.ofHours(1)), Schedule.cron("s", "10 * * * *", BERLIN))) {
      assertThat(new Schedules.Status(hourly, due, null).nextRuns(now, 3))
          .containsExactly(due, due.plus(Duration.ofHours(6)), due.plus(Duration.ofHours(7)));
      assertThat(new Schedules.Status(hourly, null, null).nextRuns(now, 3)).isEmpty();
    }
  }
}
