package dev.sluice.core.internal.admin;

import dev.sluice.api.admin.QueueStats;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.QueueContext;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Duration;
import java.time.Instant;

/** The part of a queue's {@code meta} hash that every style shares: pause, threshold and totals. */
public final class Meta {
  /** The hash at one moment on Redis's clock. */
  public record Status(
      Instant now, boolean paused, Duration stuckAfter, QueueStats.Totals totals) {}

  private static final Script READ = Script.load(Meta.class, "read-meta");
  private static final Script SET = Script.load(Meta.class, "set-meta");
  private static final Duration DEFAULT_STUCK_AFTER = Duration.ofMinutes(5);

  private final QueueContext context;

  /** Starts on an opened queue. */
  public Meta(QueueContext context) {
    this.context = context;
  }

  /** Reads the hash. */
  public Status read() {
    Reply reply = context.run(READ, new Args());
    Reply fields = reply.get(1);
    return new Status(
        reply.get(0).asInstant(),
        fields.get(0).asBoolean(),
        fields.get(1).isNil() ? DEFAULT_STUCK_AFTER : Duration.ofMillis(fields.get(1).asLong()),
        new QueueStats.Totals(
            fields.get(2).asLong(),
            fields.get(3).asLong(),
            fields.get(4).asLong(),
            fields.get(5).asLong(),
            fields.get(6).asLong()));
  }

  /** Pauses or resumes. */
  public void setPaused(boolean paused) {
    context.run(SET, new Args().add("paused").add(paused ? "1" : ""));
  }

  /** Sets the threshold for stuck items. */
  public void setStuckAfter(Duration threshold) {
    context.run(SET, new Args().add("stuck-after").add(threshold));
  }
}
