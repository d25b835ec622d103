package dev.sluice.outbox.internal.table;

import dev.sluice.core.spi.Outgoing;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/**
 * A job that is about to be inserted.
 *
 * @param token names the row in Redis. Unlike the row's id, no other database or restored backup
 *     gives it out again
 * @param jobId the id that the caller chose, or else the token
 * @param tenant empty for none
 * @param options as {@link StoredOptions} writes them
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads can be large, so they are not copied.
public record NewRow(
    String token, String jobId, String tenant, @Nullable String options, byte[] payload) {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final String DIGITS =
      "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  private static final int DIGITS_PER_NUMBER = 7;

  /** The row for a job that has been checked and encoded. */
  public static NewRow of(Outgoing job) {
    String token = newToken();
    return new NewRow(
        token,
        job.options().id().orElse(token),
        job.options().tenant().orElse(""),
        StoredOptions.write(job.options()),
        job.payload());
  }

  // A queue's own ids count up, and only a direct push notices when two processes that were
  // restored from one snapshot count alike. So tokens are random, and the clock is mixed in.
  private static String newToken() {
    StringBuilder token = new StringBuilder();
    for (long number : new long[] {RANDOM.nextLong(), RANDOM.nextLong() + System.nanoTime()}) {
      long rest = number;
      for (int i = 0; i < DIGITS_PER_NUMBER; i++) {
        token.append(DIGITS.charAt(Math.floorMod(rest, DIGITS.length())));
        rest /= DIGITS.length();
      }
    }
    return token.toString();
  }
}
