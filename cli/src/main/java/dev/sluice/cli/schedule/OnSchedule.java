package dev.sluice.cli.schedule;

import dev.sluice.api.admin.Schedules;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.QueueAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** A subcommand whose arguments start with a queue and one of its schedules. */
abstract class OnSchedule extends QueueAction {
  @Parameters(index = "1", paramLabel = "NAME", description = "The schedule's name.")
  String schedule = "";

  OnSchedule(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  final void change(Site site, String action, String done, BiConsumer<Schedules, String> change) {
    change.accept(site.existing(name).schedules(), schedule);
    site.audit("schedule " + action, name, schedule);
    terminal.say(done + " schedule " + Text.quote(schedule) + " of " + quotedName());
  }

  /** Stores the schedule, and says when it will run and how it differs from the old one. */
  final void declare(
      Site site, String action, Schedules schedules, @Nullable Definition old, Definition wanted) {
    wanted.declareIn(schedules);
    site.audit("schedule " + action, name, schedule + ", " + Timings.asDeclared(wanted.schedule()));
    Schedules.Status running =
        Definition.statusOf(schedules, schedule).filter(status -> !status.paused()).orElse(null);
    terminal.say(
        "Schedule %s of %s %s"
            .formatted(
                Text.quote(schedule),
                quotedName(),
                running == null ? "is paused" : "runs next at " + Text.time(running.nextRun())));
    terminal.say("  " + Timings.inWords(wanted.schedule()));
    if (running != null) {
      terminal.say("  Next runs: " + Timings.nextRuns(running));
    }
    if (old != null) {
      List<String> changes = wanted.changesSince(old);
      terminal.say(changes.isEmpty() ? "Nothing changed." : "Changed:");
      changes.forEach(change -> terminal.say("  " + Text.printable(change)));
    }
  }
}
