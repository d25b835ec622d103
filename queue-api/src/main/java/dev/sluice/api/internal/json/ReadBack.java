package dev.sluice.api.internal.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.api.CodecException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes some payloads as they are pushed, to find out early that a handler would get something
 * else. That is mostly a warning, since the reader may be another program with other classes.
 */
public final class ReadBack {
  private static final Logger LOG = LoggerFactory.getLogger("dev.sluice.api.Codec");
  private static final byte[] NAN = "NaN\"".getBytes(US_ASCII);
  private static final byte[] INFINITY = "Infinity\"".getBytes(US_ASCII);

  /** Shared, so that a program that makes a codec for each push is also warned only once. */
  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

  private final String typeName;
  private final Function<byte[], ?> decoder;
  private final Map<Class<?>, AtomicLong> pushes = new ConcurrentHashMap<>();

  /** Checks payloads that are declared as this type, and read by this decoder. */
  public ReadBack(String typeName, Function<byte[], ?> decoder) {
    this.typeName = typeName;
    this.decoder = decoder;
  }

  /**
   * Checks the 1st, 2nd, 4th, 8th and so on of each class, which costs next to nothing.
   *
   * @throws CodecException if a number would arrive as text
   */
  public void check(@Nullable Object payload, byte[] json) {
    if (payload == null) {
      return;
    }
    long count =
        pushes.computeIfAbsent(payload.getClass(), c -> new AtomicLong()).incrementAndGet();
    if (Long.bitCount(count) != 1 && !mayHoldNonFiniteNumber(json)) {
      return;
    }
    Object decoded;
    try {
      decoded = decoder.apply(json);
    } catch (RuntimeException e) {
      String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      warn(
          payload, "can be written but not read, so a worker with this codec can't run it", reason);
      return;
    }
    List<Differences.Difference> differences = Differences.between(payload, decoded);
    for (Differences.Difference difference : differences) {
      if (difference.isNumberTurnedToText()) {
        throw new CodecException(
            "Can't write %s as JSON: %s is %s, which would arrive as text. Declare it as a double"
                .formatted(typeName, difference.path(), difference.sent()));
      }
    }
    if (!differences.isEmpty()) {
      warn(payload, "changes on its way through JSON", differences.get(0).describe());
    }
  }

  private void warn(Object payload, String problem, String reason) {
    String name = payload.getClass().getName();
    if (WARNED.add(typeName + " " + name + " " + problem)) {
      LOG.warn("A payload of class {} {}: {}", name, problem, reason);
    }
  }

  /** JSON has no NaN or infinity, so Jackson writes them in quotes. */
  private static boolean mayHoldNonFiniteNumber(byte[] json) {
    for (int i = 0; i < json.length; i++) {
      if ((json[i] == 'N' && has(json, i, NAN)) || (json[i] == 'I' && has(json, i, INFINITY))) {
        return true;
      }
    }
    return false;
  }

  private static boolean has(byte[] json, int start, byte[] word) {
    int end = Math.min(json.length, start + word.length);
    return Arrays.equals(json, start, end, word, 0, word.length);
  }
}
