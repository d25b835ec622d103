package dev.sluice.cli.admin;

import dev.sluice.api.Feature;
import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.QueueStats;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.api.status.History;
import dev.sluice.cli.action.Connection;
import dev.sluice.cli.action.QueueAction;
import dev.sluice.cli.action.Site;
import dev.sluice.cli.flags.JsonFlag;
import dev.sluice.cli.flags.Values;
import dev.sluice.cli.terminal.Table;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.HistoryJson;
import dev.sluice.dashboard.internal.Json;
import dev.sluice.dashboard.internal.LimitsJson;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice limits}. */
@Command(
    name = "limits",
    description = {
      "Show or change the limits that bind all workers of a queue, and which finished jobs it keeps.",
      "Limits that you don't name stay as they are. The value \"none\" lifts one, and a new queue has none."
    },
    footer = {
      "  sluice limits emails",
      "  sluice limits emails --rate 100/s --max-in-flight none",
      "  sluice limits emails --keep-finished 24h"
    })
public final class LimitsCommand extends QueueAction {
  private static final String NONE = "none";

  @Option(
      names = "--rate",
      paramLabel = "N/TIME",
      description = "How fast items may start, such as 100/s or 5/10m.")
  @Nullable String rate;

  @Option(
      names = "--burst",
      paramLabel = "N",
      description =
          "How many may start at once after a quiet time. Default: 100 ms' worth of --rate, at least 1.")
  @Nullable Integer burst;

  @Option(
      names = "--max-in-flight",
      paramLabel = "N",
      description = "How many items may be in flight.")
  @Nullable String maxInFlight;

  @Option(
      names = "--max-depth",
      paramLabel = "N",
      description = "How many may wait before a push is refused.")
  @Nullable String maxDepth;

  @Option(names = "--max-dead", paramLabel = "N", description = "How many dead items are kept.")
  @Nullable String maxDead;

  @Option(
      names = "--max-dead-age",
      paramLabel = "TIME",
      description = "How long dead items are kept.")
  @Nullable String maxDeadAge;

  @Mixin final HistoryFlags historyFlags = new HistoryFlags();

  @Mixin final JsonFlag json = new JsonFlag();

  @Mixin final ConsentFlags consent = new ConsentFlags();

  public LimitsCommand(Connection connection, Terminal terminal) {
    super(connection, terminal);
  }

  @Override
  protected void run(Site site) throws IOException {
    QueueAdmin queue = site.existing(name);
    History history = historyFlags.isSet() ? historyFlags.change(queue.jobs().history()) : null;
    boolean changesLimits =
        Stream.of(rate, burst, maxInFlight, maxDepth, maxDead, maxDeadAge)
            .anyMatch(Objects::nonNull);
    Limits limits = changesLimits ? change(queue.limits()) : queue.limits();
    if ((changesLimits || history != null) && !consentsToDrop(queue, limits, history)) {
      return;
    }
    if (changesLimits) {
      queue.setLimits(limits);
      site.audit("limits", name, describe(values(limits)));
    }
    if (history != null) {
      queue.jobs().setHistory(history);
      site.audit("limits", name, describe(HistoryFlags.values(history)));
    }
    print(limits, queue.features().contains(Feature.STATUS) ? queue.jobs().history() : null);
  }

  private void print(Limits limits, @Nullable History history) {
    Map<String, Object> values = json.on ? Json.fields(LimitsJson.of(limits)) : values(limits);
    // Scripts can send the JSON of a queue that uses no history to the HTTP API as it is.
    if (history != null && !(json.on && history.equals(History.off()))) {
      values.putAll(
          json.on ? Map.of("history", HistoryJson.of(history)) : HistoryFlags.values(history));
    }
    if (json.on) {
      terminal.say(Json.write(values));
      return;
    }
    Table table = new Table().row();
    values.forEach(table::put);
    table.print(terminal, "");
  }

  /** Limits on dead items and finished jobs delete some, so even a script is told how many. */
  private boolean consentsToDrop(QueueAdmin queue, Limits limits, @Nullable History history)
      throws IOException {
    if (maxDead == null && maxDeadAge == null && history == null && !consent.dryRun) {
      return true;
    }
    if (consent.dryRun || terminal.isTty(Terminal.Channel.ERR)) {
      return consent.askAPerson(terminal, 1, () -> planDrop(queue, limits, history));
    }
    ConsentFlags.Plan plan = planDrop(queue, limits, history);
    if (plan.items() > 0) {
      terminal.warn("This will " + plan.words());
    }
    return true;
  }

  private ConsentFlags.Plan planDrop(QueueAdmin queue, Limits limits, @Nullable History history) {
    if (history == null) {
      return planDropOfDead(queue, limits);
    }
    ConsentFlags.Plan finished = HistoryFlags.planDrop(queue, history, terminal);
    if (maxDead == null && maxDeadAge == null) {
      return finished;
    }
    ConsentFlags.Plan dead = planDropOfDead(queue, limits);
    return new ConsentFlags.Plan(
        finished.items() + dead.items(), finished.words() + ", and " + dead.words());
  }

  /** Both limits drop the oldest first, so the stricter one gives the count. */
  private ConsentFlags.Plan planDropOfDead(QueueAdmin queue, Limits limits) {
    QueueStats stats = queue.stats();
    long tooMany = limits.maxDead().map(most -> Math.max(0, stats.dead() - most)).orElse(0L);
    long tooOld =
        limits.maxDeadAge().map(age -> countDeadBy(queue, stats.at().minus(age))).orElse(0L);
    long dropped = Math.max(tooMany, tooOld);
    return new ConsentFlags.Plan(
        dropped,
        "let workers delete %d of the %s in %s"
            .formatted(dropped, Text.count(stats.dead(), "dead item"), quotedName()));
  }

  private long countDeadBy(QueueAdmin queue, Instant time) {
    Selection old =
        Selection.of(State.DEAD)
            .where(item -> item.failure() != null && !item.failure().at().isAfter(time));
    return Counts.of(queue, List.of(old), terminal).total();
  }

  private Limits change(Limits old) {
    Optional<Rate> newRate = choose(rate, Values::rate, old.rate());
    if (burst != null) {
      newRate =
          Optional.of(
              newRate
                  .orElseThrow(() -> new IllegalArgumentException("--burst needs a --rate"))
                  .withBurst(burst));
    }
    Limits limits = Limits.none();
    limits = newRate.map(limits::withRate).orElse(limits);
    limits =
        choose(maxInFlight, Values::number, old.maxInFlight())
            .map(limits::withMaxInFlight)
            .orElse(limits);
    limits =
        choose(maxDepth, Values::number, old.maxDepth()).map(limits::withMaxDepth).orElse(limits);
    limits = choose(maxDead, Values::number, old.maxDead()).map(limits::withMaxDead).orElse(limits);
    return choose(maxDeadAge, Durations::parse, old.maxDeadAge())
        .map(limits::withMaxDeadAge)
        .orElse(limits);
  }

  private static <T> Optional<T> choose(
      @Nullable String flag, Function<String, T> reader, Optional<T> old) {
    if (flag == null) {
      return old;
    }
    return flag.equalsIgnoreCase(NONE) ? Optional.empty() : Optional.of(reader.apply(flag));
  }

  private static String describe(Map<String, Object> values) {
    return values.entrySet().stream()
        .map(limit -> limit.getKey() + " " + limit.getValue())
        .collect(Collectors.joining(", "));
  }

  private static Map<String, Object> values(Limits limits) {
    Map<String, Object> values = new LinkedHashMap<>();
    BiConsumer<String, Optional<?>> put =
        (limit, value) -> values.put(limit, value.isPresent() ? value.get() : NONE);
    put.accept(
        "rate", limits.rate().map(rate -> rate.count() + "/" + Durations.format(rate.period())));
    put.accept("burst", limits.rate().map(Rate::burst));
    put.accept("maxInFlight", limits.maxInFlight());
    put.accept("maxDepth", limits.maxDepth());
    put.accept("maxDead", limits.maxDead());
    put.accept("maxDeadAge", limits.maxDeadAge().map(Durations::format));
    return values;
  }
}
