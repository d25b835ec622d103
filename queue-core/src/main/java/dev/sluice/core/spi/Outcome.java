package dev.sluice.core.spi;

import dev.sluice.api.Feature;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What is to become of a claimed item. The retry policy and the limit on attempts are already
 * applied.
 *
 * @param kind what to do
 * @param delay the wait of a {@code RETRY}, a {@code SNOOZE} or a hold
 * @param error why the run failed, or empty
 * @param stackTrace the failure's stack trace, or empty
 * @param result what is stored with an {@code ACK}. Only with {@link Feature#STATUS}
 */
@SuppressWarnings("ArrayRecordComponent") // Results can be large, so they are not copied.
public record Outcome(
    Kind kind, Duration delay, String error, String stackTrace, byte @Nullable [] result) {
  /** The largest result. */
  public static final int MAX_RESULT_BYTES = 1 << 20;

  /** The work is done. */
  public static final Outcome ACK = new Outcome(Kind.ACK, Duration.ZERO, "", "");

  /** The item goes back, uncounted. */
  public static final Outcome RELEASE = new Outcome(Kind.RELEASE, Duration.ZERO, "", "");

  /** An outcome with no result. */
  public Outcome(Kind kind, Duration delay, String error, String stackTrace) {
    this(kind, delay, error, stackTrace, null);
  }

  /**
   * The work is done, and has this result.
   *
   * @throws IllegalArgumentException if it is over {@link #MAX_RESULT_BYTES}
   */
  public static Outcome ackWith(byte[] result) {
    if (result.length > MAX_RESULT_BYTES) {
      throw new IllegalArgumentException(
          "The result has %d bytes, over the limit of %d (1 MiB)"
              .formatted(result.length, MAX_RESULT_BYTES));
    }
    return new Outcome(Kind.ACK, Duration.ZERO, "", "", result);
  }

  /** The size of its result, or 0. */
  public int resultSize() {
    return result == null ? 0 : result.length;
  }

  /** The ways in which a delivery ends. */
  public enum Kind {
    /** Remove the item. */
    ACK,
    /** Put it back to be served next, with nothing counted. Several keep their order. */
    RELEASE,
    /**
     * Count a failure and run it again after the delay, or with no wait in a style without delays.
     */
    RETRY,
    /** Count a failure and make it dead. */
    DEAD,
    /** Release it, and let nobody claim during the delay. Only with {@link Feature#LIMITS}. */
    HOLD_QUEUE,
    /** Count a failure and move it to the next block. Only with {@link Feature#BLOCKS}. */
    NEXT_BLOCK,
    /**
     * Run it again after the delay, with nothing counted. An error, if there is one, is stored as
     * the reason. Only with {@link Feature#SNOOZE}.
     */
    SNOOZE,
    /**
     * Release it, and let nobody claim its tenant's items during the delay. Only with {@link
     * Feature#TENANTS}.
     */
    HOLD_TENANT
  }
}
