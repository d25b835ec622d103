package dev.sluice.delayed;

import dev.sluice.api.PushOptions;
import dev.sluice.core.spi.Reply;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HexFormat;

/** A task's id and start, as they are written in Redis. */
final class Tasks {
  private static final int ID_LENGTH = 20;
  private static final long NANOS_PER_SECOND = 1_000_000_000;
  private static final ThreadLocal<MessageDigest> SHA1 = ThreadLocal.withInitial(Tasks::sha1);

  private Tasks() {}

  /** The beginning of the payload's SHA-1, the one digest that scripts can work out too. */
  static String idOf(byte[] payload) {
    return HexFormat.of().formatHex(SHA1.get().digest(payload), 0, ID_LENGTH / 2);
  }

  static boolean couldBeId(String text) {
    return text.length() == ID_LENGTH && text.chars().allMatch(HexFormat::isHexDigit);
  }

  static String idOfDigest(Reply sha1) {
    return sha1.asText().substring(0, ID_LENGTH);
  }

  static String nanos(Instant start) {
    return Long.toString(start.getEpochSecond() * NANOS_PER_SECOND + start.getNano());
  }

  static Instant start(Reply nanos) {
    return Instant.ofEpochSecond(0, nanos.asLong());
  }

  static PushOptions startingAt(Reply nanos) {
    return PushOptions.defaults().withDueAt(start(nanos));
  }

  private static MessageDigest sha1() {
    try {
      return MessageDigest.getInstance("SHA-1");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-1", e);
    }
  }
}
