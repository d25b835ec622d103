package dev.sluice.core.spi;

import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Unique ids that are safe in a URL, a file name and a command line. They are not secret. */
public final class Ids {
  private static final char[] DIGITS =
      "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz".toCharArray();
  private static final long HALF = 3_521_614_606_208L; // 62 to the 7th

  // A point of the process's own among 62^14 ids, counted up from: 83 random bits for one atomic
  // add.
  private static final long HIGH;
  private static final AtomicLong LOW;

  static {
    SecureRandom random = new SecureRandom();
    HIGH = random.nextLong(HALF);
    LOW = new AtomicLong(random.nextLong(HALF));
  }

  private static final String FIRST = next();

  private Ids() {}

  /** Whether an id has the form of those that {@link #next} gives in this process. */
  public static boolean isOwn(String id) {
    return id.length() == 14 && id.regionMatches(0, FIRST, 0, 7);
  }

  /** A new id, of letters and digits. */
  public static String next() {
    long low = LOW.getAndIncrement();
    long high = HIGH + low / HALF;
    char[] id = new char[14]; // It fits Redis's 16-byte allocation.
    for (int i = 6; i >= 0; i--) {
      id[i] = DIGITS[(int) (high % DIGITS.length)];
      id[i + 7] = DIGITS[(int) (low % DIGITS.length)];
      high /= DIGITS.length;
      low /= DIGITS.length;
    }
    return new String(id);
  }
}
