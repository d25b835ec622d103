package dev.sluice.outbox.internal.relay;

import dev.sluice.api.SluiceException;
import java.time.Duration;

/** Logs a failure that repeats once a minute, and its end. One thread uses it at a time. */
final class TroubleLog {
  private static final Duration QUIET = Duration.ofMinutes(1);

  private final String task;
  private long quietUntil = System.nanoTime();
  private boolean logged;

  TroubleLog(String task) {
    this.task = task;
  }

  void report(Throwable error) {
    if (System.nanoTime() - quietUntil >= 0) {
      quietUntil = System.nanoTime() + QUIET.toNanos();
      logged = true;
      Relay.LOG
          .atWarn()
          .setCause(error instanceof SluiceException ? null : error)
          .log("The outbox can't {}, and keeps the rows: {}", task, error.getMessage());
    }
  }

  void ended() {
    if (logged) {
      logged = false;
      Relay.LOG.info("The outbox can {} again", task);
    }
  }
}
