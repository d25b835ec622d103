package dev.sluice.cli.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.RedisAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.ItemFlags;
import dev.sluice.cli.flags.JsonFlag;
import dev.sluice.cli.flags.StyleFlag;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.ScheduleJson;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice schedule} and its subcommands. */
@Command(
    name = "schedule",
    description = {
      "Add, edit, list, run, pause, resume or remove recurring jobs.",
      "The queue's workers fire them."
    },
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "  sluice schedule add reports nightly --cron '5 2 * * *' --zone Europe/Berlin",
      "  sluice schedule list"
    })
public final class ScheduleCommand {
  public static void addSubcommands(CommandLine root, Connection connection, Terminal terminal) {
    CommandLine schedule = root.getSubcommands().get("schedule");
    if (schedule != null) {
      schedule
          .addSubcommand(new Add(connection, terminal))
          .addSubcommand(new Listing(connection, terminal))
          .addSubcommand(new Run(connection, terminal))
          .addSubcommand(new Pause(connection, terminal))
          .addSubcommand(new Resume(connection, terminal))
          .addSubcommand(new Remove(connection, terminal))
          .addSubcommand(new EditSchedule(connection, terminal));
    }
  }

  @Command(
      name = "add",
      description = "Add a schedule, or replace the whole of the one of that name.",
      footer = {
        "  sluice schedule add reports nightly '{\"kind\":\"sales\"}' --cron '5 2 * * *' --zone Europe/Berlin",
        "  sluice schedule add feeds refresh --every 10m --no-overlap"
      })
  private static final class Add extends OnSchedule {
    @Parameters(
        index = "2",
        arity = "0..1",
        paramLabel = "PAYLOAD",
        description = "Each job's payload. Default: empty.")
    String payload = "";

    @Option(
        names = "--cron",
        paramLabel = "EXPRESSION",
        description = "Five fields from the minute, or six from the second.")
    @Nullable String cron;

    @Option(
        names = "--zone",
        paramLabel = "ZONE",
        description = "The time zone of --cron. Default: UTC.")
    @Nullable ZoneId zone;

    @Option(
        names = "--every",
        paramLabel = "TIME",
        description = "A fixed interval, in place of --cron.")
    @Nullable Duration interval;

    @Option(
        names = "--no-catch-up",
        description = "No late run for ticks that passed with no worker alive.")
    boolean noCatchUp;

    @Option(
        names = "--no-overlap",
        description = "Skip a tick while the previous run is unfinished.")
    boolean noOverlap;

    @Mixin final StyleFlag style = new StyleFlag();
    @Mixin final ItemFlags item = new ItemFlags();

    Add(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void check() {
      if ((cron == null) == (interval == null) || (interval != null && zone != null)) {
        throw new IllegalArgumentException("Give either --cron, perhaps with --zone, or --every");
      }
    }

    @Override
    protected void run(Site site) {
      Schedule plan =
          (cron != null
                  ? Schedule.cron(schedule, cron, requireNonNullElse(zone, ZoneId.of("UTC")))
                  : Schedule.every(schedule, requireNonNull(interval)))
              .withCatchUp(!noCatchUp)
              .withOverlap(!noOverlap);
      PushOptions options = item.options();
      Predicate<Feature> needed = feature -> feature == Feature.SCHEDULES || options.needs(feature);
      Definition wanted = new Definition(plan, new Message<>(payload.getBytes(UTF_8), options));
      site.rehearse(name, style.name, needed, queue -> wanted.declareIn(queue.schedules()));
      Schedules schedules = site.open(name, style.name, needed).schedules();
      declare(site, "add", schedules, Definition.read(schedules, schedule).orElse(null), wanted);
    }
  }

  @Command(
      name = "list",
      description = "Show schedules with their next runs.",
      footer = "  sluice schedule list reports")
  private static final class Listing extends RedisAction {
    @Parameters(paramLabel = "QUEUE", description = "The queues to show. Default: all.")
    List<String> names = new ArrayList<>();

    @Mixin final JsonFlag json = new JsonFlag();

    Listing(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void run(Site site) {
      Table table = new Table();
      List<ScheduleJson> all = new ArrayList<>();
      for (String name : names.isEmpty() ? queuesWithSchedules(site) : names) {
        for (Schedules.Status status : site.existing(name).schedules().list()) {
          all.add(ScheduleJson.of(name, status));
          table
              .row()
              .put("queue", name)
              .put("name", status.schedule().name())
              .put("timing", Timings.asDeclared(status.schedule()))
              .put("nextRun", Text.time(status.nextRun()))
              .put("lastRun", Text.time(status.lastRun()))
              .put("paused", status.paused())
              .put("inWords", status.schedule().describe())
              .put("nextRuns", Timings.nextRuns(status));
        }
      }
      if (json.on) {
        terminal.say(Json.write(all));
      } else {
        table.print(terminal, "No schedules. \"sluice schedule add\" makes one.");
      }
    }

    private static List<String> queuesWithSchedules(Site site) {
      List<String> styles = site.stylesWith(Feature.SCHEDULES);
      return site.queues().names().stream()
          .filter(name -> site.queues().styleOf(name).filter(styles::contains).isPresent())
          .toList();
    }
  }

  @Command(
      name = "run",
      description = "Push a schedule's job now, and print its id.",
      footer = "  sluice schedule run reports nightly")
  private static final class Run extends OnSchedule {
    Run(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void run(Site site) {
      String id = site.existing(name).schedules().runNow(schedule);
      site.audit("schedule run", name, schedule);
      terminal.say(id);
    }
  }

  @Command(
      name = "pause",
      description = "Ignore a schedule's ticks.",
      footer = "  sluice schedule pause reports nightly")
  private static final class Pause extends OnSchedule {
    Pause(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void run(Site site) {
      change(site, "pause", "Paused", Schedules::pause);
    }
  }

  @Command(
      name = "resume",
      description = "Go on with a schedule's next tick.",
      footer = "  sluice schedule resume reports nightly")
  private static final class Resume extends OnSchedule {
    Resume(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void run(Site site) {
      change(site, "resume", "Resumed", Schedules::resume);
    }
  }

  @Command(
      name = "remove",
      description = "Remove a schedule. Jobs that it has pushed stay.",
      footer = "  sluice schedule remove reports nightly")
  private static final class Remove extends OnSchedule {
    Remove(Connection connection, Terminal terminal) {
      super(connection, terminal);
    }

    @Override
    protected void run(Site site) {
      change(site, "remove", "Removed", Schedules::remove);
    }
  }
}
