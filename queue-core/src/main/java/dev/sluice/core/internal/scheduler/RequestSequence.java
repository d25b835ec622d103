package dev.sluice.core.internal.scheduler;

import dev.sluice.core.internal.link.CallSequence;
import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Exchange;
import org.jspecify.annotations.Nullable;

/**
 * One queue's requests of one kind, made one at a time. Redis may have run a request that failed,
 * so that one is repeated under the same {@link Call} before any other is made.
 */
final class RequestSequence {
  private final CallSequence calls = new CallSequence();
  private @Nullable Request latest;
  private boolean failed;

  Call nextCall() {
    return calls.next();
  }

  /** Whether a new request can be made. */
  boolean isFree() {
    return latest == null;
  }

  boolean isUnderWay() {
    return latest != null && !failed;
  }

  boolean needsRepeat() {
    return failed;
  }

  /** Whether an unanswered request carries outcomes. */
  boolean carriesOutcomes() {
    return latest != null && !latest.settling().isEmpty();
  }

  /** Whether an unanswered request may have claimed items. */
  boolean mayHaveClaimed() {
    return latest != null && latest.exchange().maxItems() > 0;
  }

  Request start(Request request) {
    latest = request;
    failed = false;
    return request;
  }

  /**
   * The failed request once more. It recovers no leases, since the worker's own may have ended
   * while Redis was away.
   */
  Request repeat(ServerHealth server, long now) {
    if (latest == null) {
      throw new IllegalStateException("No request has failed");
    }
    Exchange first = latest.exchange();
    Exchange again =
        new Exchange(
            first.call(),
            first.consumer(),
            first.settlements(),
            first.renewals(),
            first.maxItems(),
            first.lease(),
            first.sharedLease(),
            first.acceptsSuspect(),
            first.maxLostLeases(),
            /* recoversLeases= */ false);
    Request.Content content = new Request.Content(again, latest.settling(), latest.renewing());
    Request repeat =
        new Request(latest.kind(), latest.queue, server, content, /* reserved= */ 0, now);
    repeat.firstSentAt = latest.firstSentAt;
    return start(repeat);
  }

  void markFailed() {
    failed = true;
  }

  void end() {
    latest = null;
  }
}
