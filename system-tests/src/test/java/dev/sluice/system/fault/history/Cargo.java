package dev.sluice.system.fault.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Feature;
import dev.sluice.api.Message;
import dev.sluice.api.PushOptions;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** The harness's items. An item is a number, from which its payload and its fate follow. */
public final class Cargo {
  /** Stands for a payload that no producer can have made. */
  static final long GARBLED = -1;

  private static final long PER_PRODUCER = 100_000_000;
  private static final int PAYLOAD_BYTES = 100;

  private Cargo() {}

  /** A producer numbers its items upwards from here, in the order that it pushes them. */
  static long firstOf(int producer) {
    return producer * PER_PRODUCER;
  }

  public static String payload(long item) {
    return (item + " ").repeat(PAYLOAD_BYTES / 2).substring(0, PAYLOAD_BYTES);
  }

  public static long itemOf(byte[] payload) {
    return itemOf(new String(payload, UTF_8));
  }

  public static long itemOf(String payload) {
    try {
      long item = Long.parseLong(payload, 0, payload.indexOf(' '), 10);
      return payload(item).equals(payload) ? item : GARBLED;
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      return GARBLED;
    }
  }

  /** Every tenth item is in one of its producer's eight groups. */
  public static Optional<String> group(long item) {
    return item % 10 == 0 ? Optional.of(item / PER_PRODUCER + "-" + item % 80) : Optional.empty();
  }

  static Message<String> message(long item, Set<Feature> features) {
    PushOptions options = PushOptions.defaults();
    if (features.contains(Feature.GROUPS)) {
      options = group(item).map(options::withGroup).orElse(options);
    }
    if (features.contains(Feature.DELAY) && item % 19 == 0) {
      options = options.withDelay(Duration.ofMillis(1 + item % 100));
    }
    if (features.contains(Feature.PRIORITY) && item % 7 == 0) {
      options = options.withPriority(1);
    }
    return new Message<>(payload(item), options);
  }

  public static boolean failsOnce(long item) {
    return item % 97 == 0;
  }

  public static boolean alwaysFails(long item) {
    return item % 499 == 0;
  }

  /** Some items take time, so that a fault finds running, prefetched and finished ones. */
  public static Duration work(long item) {
    return Duration.ofMillis(item % 11 == 0 ? 10 : 0);
  }
}
