package dev.sluice.core.internal.scheduler;

/**
 * After an outage every worker's leases may have ended. So a worker recovers none for a while,
 * which lets the others renew theirs: for as long as the outage lasted, up to a limit.
 */
final class RecoveryPause {
  private final long longest;
  private long until;

  RecoveryPause(long longest) {
    this.longest = longest;
  }

  void outageEnded(long startedAt, long now) {
    until = Math.max(until, now + Math.min(longest, now - startedAt));
  }

  long until() {
    return until;
  }
}
