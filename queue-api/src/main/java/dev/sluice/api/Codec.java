package dev.sluice.api;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.internal.json.JsonCodec;
import dev.sluice.api.internal.json.Mappers;

/**
 * Turns payloads into bytes and back. An item that a codec can't decode goes to dead, with its
 * bytes and the reason.
 *
 * @param <T> the type of the payloads
 */
public interface Codec<T> {
  /** The bytes to store. */
  byte[] encode(T payload);

  /** The payload for stored bytes. Throws if they are not one. */
  T decode(byte[] bytes);

  /**
   * Whether equal payloads give equal bytes. A delayed queue knows a task by its bytes, so it
   * refuses a codec that says no. Default: true.
   */
  default boolean isRepeatable() {
    return true;
  }

  /** UTF-8 text. Text or bytes that are not valid Unicode are refused, not replaced. */
  static Codec<String> string() {
    return StringCodec.INSTANCE;
  }

  /** Bytes as they are, with no copy: leave an array unchanged until its push has ended. */
  static Codec<byte[]> bytes() {
    return new Codec<>() {
      @Override
      public byte[] encode(byte[] payload) {
        return payload;
      }

      @Override
      public byte[] decode(byte[] bytes) {
        return bytes;
      }
    };
  }

  /**
   * JSON, through Jackson. Times are ISO 8601 text and keep their zones. Unknown properties are
   * ignored, so that producers can be upgraded before workers. A class that can't be read back as
   * it was pushed gets a warning in the log.
   */
  static <T> Codec<T> json(Class<T> type) {
    return json(type, Mappers.DEFAULT);
  }

  /** The same as {@link #json(Class)}, for a generic type. */
  static <T> Codec<T> json(TypeReference<T> type) {
    return json(type, Mappers.DEFAULT);
  }

  /** JSON, through your own mapper as it is set up. */
  static <T> Codec<T> json(Class<T> type, ObjectMapper mapper) {
    return new JsonCodec<>(mapper, type);
  }

  /** JSON of a generic type, through your own mapper. */
  static <T> Codec<T> json(TypeReference<T> type, ObjectMapper mapper) {
    return new JsonCodec<>(mapper, type.getType());
  }
}
