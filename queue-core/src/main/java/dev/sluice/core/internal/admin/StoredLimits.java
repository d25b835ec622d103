package dev.sluice.core.internal.admin;

import dev.sluice.api.Feature;
import dev.sluice.api.Rate;
import dev.sluice.api.admin.Limits;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Declaration;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A queue's {@link Limits} as fields of its {@code meta} hash. */
public final class StoredLimits {
  private static final Script GET = Script.load(StoredLimits.class, "get-limits");
  private static final Script SET = Script.load(StoredLimits.class, "set-limits");
  private static final List<String> FIELDS =
      List.of(
          "rate-count",
          "rate-period",
          "rate-burst",
          "max-in-flight",
          "max-depth",
          "max-dead-age",
          "max-dead");

  private record Declared(QueueContext context, Limits limits) implements Declaration {
    @Override
    public Optional<Declaration> reread() {
      Limits now = read(context);
      return now.equals(Limits.none()) ? Optional.empty() : Optional.of(new Declared(context, now));
    }

    @Override
    public boolean restore() {
      boolean missing = reread().isEmpty();
      if (missing) {
        store(context, limits);
      }
      return missing;
    }
  }

  private StoredLimits() {}

  /** Reads the limits. */
  public static Limits read(QueueContext context) {
    Args args = new Args();
    FIELDS.forEach(args::add);
    Reply values = context.run(GET, args);
    Limits limits = Limits.none();
    if (!values.get(0).isNil()) {
      limits =
          limits.withRate(
              new Rate(
                  values.get(0).asInt(),
                  Duration.ofMillis(values.get(1).asLong()),
                  values.get(2).asInt()));
    }
    limits = values.get(3).isNil() ? limits : limits.withMaxInFlight(values.get(3).asLong());
    limits = values.get(4).isNil() ? limits : limits.withMaxDepth(values.get(4).asLong());
    limits =
        values.get(5).isNil()
            ? limits
            : limits.withMaxDeadAge(Duration.ofMillis(values.get(5).asLong()));
    return values.get(6).isNil() ? limits : limits.withMaxDead(values.get(6).asLong());
  }

  /** Replaces the limits. A style without {@link Feature#LIMITS} takes only those on dead items. */
  public static void write(QueueContext context, Limits limits) {
    if (limits.rate().isPresent()
        || limits.maxInFlight().isPresent()
        || limits.maxDepth().isPresent()) {
      context.require(Feature.LIMITS);
    }
    store(context, limits);
    if (limits.equals(Limits.none())) {
      context.forget("limits");
    } else {
      context.remember("limits", new Declared(context, limits));
    }
  }

  private static void store(QueueContext context, Limits limits) {
    List<Optional<? extends Number>> values =
        List.of(
            limits.rate().map(Rate::count),
            limits.rate().map(rate -> rate.period().toMillis()),
            limits.rate().map(Rate::burst),
            limits.maxInFlight(),
            limits.maxDepth(),
            limits.maxDeadAge().map(Duration::toMillis),
            limits.maxDead());
    Args args = new Args();
    for (int i = 0; i < FIELDS.size(); i++) {
      args.add(FIELDS.get(i)).add(values.get(i).map(String::valueOf).orElse(""));
    }
    context.run(SET, args);
  }
}
