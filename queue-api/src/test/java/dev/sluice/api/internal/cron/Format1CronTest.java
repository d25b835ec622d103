package dev.sluice.api.internal.cron;

import static dev.sluice.api.internal.cron.RandomExpressions.ticks;
import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares with the parser of the first release, set up as it was there. */
@Tag("slow")
class Format1CronTest {
  private static final Instant START = Instant.parse("2027-01-27T00:00:00Z");
  private static final int TICKS = 25;

  private static List<Instant> released(String expression) {
    CronType type = expression.split(" ", -1).length == 5 ? CronType.UNIX : CronType.SPRING53;
    ExecutionTime cron =
        ExecutionTime.forCron(
            new CronParser(CronDefinitionBuilder.instanceDefinitionFor(type))
                .parse(expression)
                .validate());
    return ticks(
        time -> cron.nextExecution(time.atZone(UTC)).orElseThrow().toInstant(), START, TICKS);
  }

  private static List<Instant> today(String expression) {
    Cron cron = Cron.parse(expression);
    return ticks(time -> cron.after(time, UTC), START, TICKS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theFirstReleaseGetsTheSameTicksFromWhatIsStored(boolean sixFields) {
    RandomExpressions expressions = new RandomExpressions(2, true);
    for (int i = 0; i < 150; i++) {
      String expression = expressions.next(sixFields);
      String stored = Format1Cron.of(expression);
      if (stored.equals("needs a newer Sluice")) {
        assertThat(expression.split(" ", -1)[3]).containsPattern("[LW]");
      } else {
        assertThat(released(stored))
            .as("%s as %s", expression, stored)
            .isEqualTo(today(expression));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5 2 * * *",
        "*/5 9-17 * * mon-fri",
        "0 9 13 * FRI",
        "0 0 0 L * ?",
        "0 0 9 ? * 5#2"
      })
  void aCommonExpressionIsStoredAsWritten(String expression) {
    assertThat(Format1Cron.of(expression)).isEqualTo(expression);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0 0 0 15,L * ?", "0 0 0 31W * *"})
  void whatTheFirstReleaseCannotFireRightlyItRefuses(String expression) {
    assertThatThrownBy(() -> released(Format1Cron.of(expression)))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/20 * * * *",
        "5/20 * * * *",
        "0 0 +1 * *",
        "0 0 * * 7/2",
        "0 0 * * 7-7",
        "0 0 0 * * FRI-MON",
        "0 0 0 * * 5-0",
        "0 0 0 lw * *",
        "0 0 0 3L * *",
        "0 0 0 * * L",
        "0 0 0 L-30 * *"
      })
  void whatOnlyTheFirstReleaseAllowedKeepsItsTicks(String stored) {
    assertThat(today(Format1Cron.asFirstRead(stored))).isEqualTo(released(stored));
  }
}
