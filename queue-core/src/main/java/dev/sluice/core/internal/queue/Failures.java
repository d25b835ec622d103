package dev.sluice.core.internal.queue;

import dev.sluice.api.QueueOptions;
import dev.sluice.api.RetryPolicy;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.spi.Claim;
import dev.sluice.core.spi.Outcome;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a failed run into its outcome, by the queue's retry policy and limit on attempts. */
final class Failures {
  private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

  // What is stored of a failure is bounded, since a message can quote a whole payload.
  private static final int MAX_ERROR = 1000;
  private static final int MAX_STACK_TRACE = 8000;

  private Failures() {}

  static Outcome thrown(QueueOptions options, int attempt, Throwable error) {
    Optional<Duration> delay =
        attempt < options.maxAttempts()
            ? delay(options.retryPolicy(), attempt, error)
            : Optional.empty();
    return new Outcome(
        delay.isPresent() ? Outcome.Kind.RETRY : Outcome.Kind.DEAD,
        delay.orElse(Duration.ZERO),
        describe(error),
        stackTrace(error));
  }

  /** An outcome that the handler chose, which stands only while the item has attempts left. */
  static Outcome chosen(
      QueueOptions options, int attempt, Outcome.Kind kind, Duration delay, String reason) {
    return attempt < options.maxAttempts()
        ? new Outcome(kind, delay, reason, "")
        : givenUp(reason + ", but no attempts are left");
  }

  static Outcome givenUp(String reason) {
    return new Outcome(Outcome.Kind.DEAD, Duration.ZERO, cut(reason, MAX_ERROR), "");
  }

  static Outcome undecodable(Throwable error) {
    return new Outcome(
        Outcome.Kind.DEAD,
        Duration.ZERO,
        cut("Can't decode the payload: " + describe(error), MAX_ERROR),
        stackTrace(error));
  }

  static void log(String queue, Claim claim, Outcome outcome) {
    String next = outcome.kind() == Outcome.Kind.DEAD ? "is dead" : "will run again";
    LOG.warn(
        "Item \"{}\" of queue \"{}\" failed attempt {} and {}: {}",
        oneLine(claim.id()),
        queue,
        claim.failures() + 1,
        next,
        oneLine(outcome.error()));
  }

  private static Optional<Duration> delay(RetryPolicy policy, int attempt, Throwable error) {
    try {
      return policy
          .delayAfter(attempt, error)
          .map(delay -> Checks.notNegative("A retry delay", delay));
    } catch (RuntimeException | Error e) {
      LOG.error("The retry policy failed, so the default one is used", e);
      return QueueOptions.defaults().retryPolicy().delayAfter(attempt, error);
    }
  }

  private static String describe(Throwable error) {
    try {
      return cut(error.toString(), MAX_ERROR);
    } catch (RuntimeException e) {
      return error.getClass().getName();
    }
  }

  private static String stackTrace(Throwable error) {
    StringWriter trace = new StringWriter();
    try {
      error.printStackTrace(new PrintWriter(trace));
    } catch (RuntimeException e) {
      trace.append("(the stack trace can't be printed)");
    }
    // Each line is cut first, so that a long message leaves room for the frames.
    return cut(
        trace
            .toString()
            .lines()
            .map(line -> cut(line, MAX_ERROR))
            .collect(Collectors.joining("\n")),
        MAX_STACK_TRACE);
  }

  private static String cut(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length - 1) + "…";
  }

  private static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]+", " ");
  }
}
