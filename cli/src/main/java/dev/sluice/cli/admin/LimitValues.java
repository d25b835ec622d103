package dev.sluice.cli.admin;

import dev.sluice.api.Rate;
import dev.sluice.cli.flags.Values;
import dev.sluice.dashboard.internal.Durations;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How the limits of a queue and of its tenants are read from flags, and shown. */
final class LimitValues {
  static final String NONE = "none";

  private LimitValues() {}

  /** The flag's value, nothing for "none", or the old value if the flag is not given. */
  static <T> Optional<T> choose(
      @Nullable String flag, Function<String, T> reader, Optional<T> old) {
    if (flag == null) {
      return old;
    }
    return flag.equalsIgnoreCase(NONE) ? Optional.empty() : Optional.of(reader.apply(flag));
  }

  /** The same for a rate and its burst, whose flags start with this prefix. */
  static Optional<Rate> chooseRate(
      String prefix, @Nullable String rate, @Nullable Integer burst, Optional<Rate> old) {
    Optional<Rate> chosen = choose(rate, Values::rate, old);
    if (burst == null) {
      return chosen;
    }
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException(prefix + "burst needs a " + prefix + "rate");
    }
    return Optional.of(chosen.get().withBurst(burst));
  }

  static String format(Rate rate) {
    return rate.count() + "/" + Durations.format(rate.period());
  }

  static Object orNone(Optional<?> limit) {
    return limit.isPresent() ? limit.get() : NONE;
  }

  /** Such as "rate 10/1s, maxDepth none". */
  static String describe(Map<String, Object> values) {
    return values.entrySet().stream()
        .map(limit -> limit.getKey() + " " + limit.getValue())
        .collect(Collectors.joining(", "));
  }
}
