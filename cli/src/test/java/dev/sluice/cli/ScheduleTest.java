package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import java.time.Duration;
import java.time.ZoneId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScheduleTest extends CommandTestBase {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
  private static final Schedule NIGHTLY =
      Schedule.cron("s", "5 2 * * *", BERLIN).withOverlap(false);
  private static final PushOptions OPTIONS =
      PushOptions.defaults()
          .withPriority(3)
          .withGroup("g")
          .withExpiry(Duration.ofHours(1))
          .withHeader("a", "1");

  private Schedules schedules;

  @BeforeEach
  void declare() {
    schedules = reliable("q").admin().schedules();
    schedules.declare(NIGHTLY, "two\nlines".getBytes(UTF_8), OPTIONS);
  }

  private String edit(String flags) {
    return sluice(("schedule edit q s " + flags).split(" ")).succeeds();
  }

  @Test
  void addAndListShowTheWordsAndTheNextThreeRuns() {
    String added =
        sluice("schedule", "add", "q", "t", "--cron", "0 0 9 13 * FRI", "--zone", "Asia/Tokyo")
            .succeeds();

    for (String output : new String[] {added, sluice("schedule", "list").succeeds()}) {
      assertThat(output)
          .contains("At 09:00 on the 13th of the month, but only if that is Friday")
          .containsPattern("(Fri \\d{4}-\\d\\d-13 09:00:00,? ){3}\\(Asia/Tokyo\\)")
          .doesNotContain("hanged");
    }
    JsonNode json = sluice("schedule", "list", "--json").json().get(0);
    assertThat(json.get("description").asText()).isEqualTo("At 02:05 every day");
    assertThat(json.get("nextRuns")).hasSize(3).startsWith(json.get("nextRun"));
  }

  @Test
  void addReplacesAndSaysWhatChanged() {
    String[] add = {"schedule", "add", "q", "s", "--cron", "5 3 * * *"};

    assertThat(sluice(add).succeeds())
        .contains(
            "cron: 5 2 * * * -> 5 3 * * *",
            "zone: Europe/Berlin -> UTC",
            "overlap: no -> yes",
            "priority: 3 -> 0",
            "group: \"g\" -> none",
            "expiry: 1h -> none",
            "header a: \"1\" -> none",
            "payload: \"two\\nlines\" -> \"\"")
        .doesNotContain("catch-up");
    assertThat(schedules.job("s").options()).isEqualTo(PushOptions.defaults());
    assertThat(sluice(add).succeeds()).contains("Nothing changed");
  }

  @Test
  void editKeepsWhatIsNotNamed() {
    schedules.pause("s");

    assertThat(edit("--cron @daily"))
        .contains("is paused")
        .containsOnlyOnce("->")
        .contains("cron: 5 2 * * * -> @daily");

    assertThat(schedules.list().get(0).schedule())
        .isEqualTo(Schedule.cron("s", "@daily", BERLIN).withOverlap(false));
    assertThat(schedules.job("s").payload()).asString(UTF_8).isEqualTo("two\nlines");
    assertThat(schedules.job("s").options()).isEqualTo(OPTIONS);
  }

  @Test
  void editCanChangeOrClearEachPart() {
    edit("new --every 5m --overlap --no-catch-up --priority 0 --no-group --no-expiry");
    edit("--no-header a --header b=2");

    assertThat(schedules.list().get(0).schedule())
        .isEqualTo(Schedule.every("s", Duration.ofMinutes(5)).withCatchUp(false));
    assertThat(schedules.job("s").payload()).asString(UTF_8).isEqualTo("new");
    assertThat(schedules.job("s").options()).isEqualTo(PushOptions.defaults().withHeader("b", "2"));
    assertThat(sluice("schedule", "edit", "q", "s", "--zone", "UTC").failsWith(2))
        .contains("needs --cron");
  }

  @Test
  void aBadEditChangesNothing() {
    assertThat(sluice("schedule", "edit", "q", "other", "x").failsWith(1)).contains("no schedule");
    assertThat(sluice("schedule", "edit", "q", "s", "x", "--cron", "soon").failsWith(2))
        .contains("Bad cron");
    assertThat(sluice("schedule", "edit", "q", "s", "x", "--no-header", "b").failsWith(2))
        .contains("no header");

    assertThat(schedules.list()).map(Schedules.Status::schedule).containsExactly(NIGHTLY);
    assertThat(schedules.job("s").payload()).asString(UTF_8).isEqualTo("two\nlines");
  }
}
