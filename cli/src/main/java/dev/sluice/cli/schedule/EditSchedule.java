package dev.sluice.cli.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.api.Message;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.Schedules;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sluice schedule edit}. */
@Command(
    name = "edit",
    description = "Change what is named, and keep the rest of a schedule.",
    footer = {
      "  sluice schedule edit reports nightly --cron '5 3 * * *'",
      "  sluice schedule edit reports nightly '{\"kind\":\"stock\"}' --no-overlap"
    })
final class EditSchedule extends OnSchedule {
  @Parameters(index = "2", arity = "0..1", paramLabel = "PAYLOAD", description = "A new payload.")
  @Nullable String payload;

  @Option(
      names = "--cron",
      paramLabel = "EXPRESSION",
      description = "Five fields from the minute, or six from the second.")
  @Nullable String cron;

  @Option(names = "--zone", paramLabel = "ZONE", description = "The cron expression's time zone.")
  @Nullable ZoneId zone;

  @Option(
      names = "--every",
      paramLabel = "TIME",
      description = "A fixed interval, in place of a cron expression.")
  @Nullable Duration interval;

  @Option(
      names = "--catch-up",
      negatable = true,
      description = "Whether ticks that passed with no worker alive give one late run.")
  @Nullable Boolean catchUp;

  @Option(
      names = "--overlap",
      negatable = true,
      description = "Whether a tick gives a run while the previous run is unfinished.")
  @Nullable Boolean overlap;

  @Option(names = "--priority", paramLabel = "N", description = "From -1000 to 1000.")
  @Nullable Integer priority;

  @Option(names = "--group", paramLabel = "GROUP", description = "The jobs' group.")
  @Nullable String group;

  @Option(names = "--no-group", description = "Take the jobs out of their group.")
  boolean noGroup;

  @Option(names = "--tenant", paramLabel = "TENANT", description = "The jobs' tenant.")
  @Nullable String tenant;

  @Option(names = "--no-tenant", description = "Let the jobs have no tenant.")
  boolean noTenant;

  @Option(
      names = "--expiry",
      paramLabel = "TIME",
      description = "Drop a job if it has not run within this time.")
  @Nullable Duration expiry;

  @Option(names = "--no-expiry", description = "Never drop a job.")
  boolean noExpiry;

  @Option(
      names = "--header",
      paramLabel = "NAME=VALUE",
      description = "Set a header; can be repeated.")
  Map<String, String> headers = new LinkedHashMap<>();

  @Option(
      names = "--no-header",
      paramLabel = "NAME",
      description = "Remove a header; can be repeated.")
  List<String> removedHeaders = new ArrayList<>();

  EditSchedule(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void check() {
    if (interval != null && (cron != null || zone != null)) {
      throw new IllegalArgumentException("--every goes with neither --cron nor --zone");
    }
    if (noGroup && group != null) {
      throw new IllegalArgumentException("Give either --group or --no-group");
    }
    if (noTenant && tenant != null) {
      throw new IllegalArgumentException("Give either --tenant or --no-tenant");
    }
    if (noExpiry && expiry != null) {
      throw new IllegalArgumentException("Give either --expiry or --no-expiry");
    }
  }

  @Override
  protected void run(Site site) {
    Schedules schedules = site.existing(name).schedules();
    Definition old = Definition.read(schedules, schedule).orElseThrow(this::notFound);
    Schedule edited =
        timing(old.schedule())
            .withCatchUp(requireNonNullElse(catchUp, old.schedule().catchUp()))
            .withOverlap(requireNonNullElse(overlap, old.schedule().overlap()));
    byte[] bytes = payload == null ? old.job().payload() : payload.getBytes(UTF_8);
    Message<byte[]> job = new Message<>(bytes, options(old.job().options()));
    declare(site, "edit", schedules, old, new Definition(edited, job));
  }

  private NotFoundException notFound() {
    return new NotFoundException(
        "Queue %s has no schedule %s: \"sluice schedule add\" makes one"
            .formatted(quotedName(), Text.quote(schedule)));
  }

  private Schedule timing(Schedule old) {
    if (interval != null) {
      return Schedule.every(schedule, interval);
    }
    String expression = cron != null ? cron : old.expression().orElse(null);
    if (expression != null) {
      ZoneId oldZone = old.expression().isPresent() ? old.zone() : ZoneId.of("UTC");
      return Schedule.cron(schedule, expression, requireNonNullElse(zone, oldZone));
    }
    if (zone != null) {
      throw new IllegalArgumentException(
          "Schedule " + Text.quote(schedule) + " runs at an interval, so --zone needs --cron");
    }
    return old;
  }

  private PushOptions options(PushOptions old) {
    Map<String, String> allHeaders = new LinkedHashMap<>(old.headers());
    for (String header : removedHeaders) {
      if (!old.headers().containsKey(header)) {
        throw new IllegalArgumentException("The schedule has no header " + Text.quote(header));
      }
      allHeaders.remove(header);
    }
    allHeaders.putAll(headers);
    PushOptions options =
        PushOptions.defaults().withPriority(requireNonNullElse(priority, old.priority()));
    for (Map.Entry<String, String> header : allHeaders.entrySet()) {
      options = options.withHeader(header.getKey(), header.getValue());
    }
    String newGroup = group != null || noGroup ? group : old.group().orElse(null);
    String newTenant = tenant != null || noTenant ? tenant : old.tenant().orElse(null);
    Duration newExpiry = expiry != null || noExpiry ? expiry : old.expiry().orElse(null);
    options = newGroup == null ? options : options.withGroup(newGroup);
    options = newTenant == null ? options : options.withTenant(newTenant);
    return newExpiry == null ? options : options.withExpiry(newExpiry);
  }
}
