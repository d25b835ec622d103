package dev.sluice.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A policy for each of some classes of error, and one for the rest. */
record RetryRules(Map<Class<?>, RetryPolicy> rules, RetryPolicy otherwise) implements RetryPolicy {
  /** A chain of causes can be a circle. */
  private static final int MAX_CAUSES = 20;

  @Override
  public RetryPolicy on(Class<? extends Throwable> error, RetryPolicy policy) {
    Map<Class<?>, RetryPolicy> more = new HashMap<>(rules);
    more.put(requireNonNull(error, "error"), requireNonNull(policy, "policy"));
    return new RetryRules(more, otherwise);
  }

  @Override
  public Optional<Duration> delayAfter(int attempt, Throwable error) {
    return policyFor(error).delayAfter(attempt, error);
  }

  private RetryPolicy policyFor(Throwable error) {
    Throwable cause = error;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
      for (Class<?> type = cause.getClass(); type != null; type = type.getSuperclass()) {
        RetryPolicy rule = rules.get(type);
        if (rule != null) {
          return rule;
        }
      }
      cause = cause.getCause();
    }
    return otherwise;
  }
}
