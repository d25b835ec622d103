package dev.sluice.spring.internal.properties;

import dev.sluice.api.Codec;
import dev.sluice.api.codec.EncryptedCodec;
import java.util.Map;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * All that is under {@code sluice.queues.NAME.encryption}.
 *
 * @param key Id of the key in sluice.encryption-keys that encrypts. All keys there decrypt.
 * @param readPlain Whether payloads that are not encrypted are read too.
 * @param repeatable Whether equal payloads are stored alike, as a delayed queue needs.
 */
public record EncryptionProperties(@Nullable String key, boolean readPlain, boolean repeatable) {
  private static final String KEYS = "sluice.encryption-keys.";

  /** Throws an {@link IllegalArgumentException}, to which the caller adds who needs the key. */
  <T> Codec<T> wrap(Codec<T> codec, String queuePrefix, Map<String, String> keys) {
    if (key == null || key.isEmpty()) {
      throw new IllegalArgumentException(
          "the property " + queuePrefix + "encryption.key is missing");
    }
    EncryptedCodec<T> encrypted = EncryptedCodec.of(codec, key, secret(key, keys));
    for (String other : keys.keySet()) {
      if (!other.equals(key)) {
        encrypted = encrypted.withOldKey(other, secret(other, keys));
      }
    }
    encrypted = readPlain ? encrypted.readingPlain() : encrypted;
    return repeatable ? encrypted.repeatable() : encrypted;
  }

  private static SecretKey secret(String id, Map<String, String> keys) {
    String text = keys.getOrDefault(id, "");
    // Spring Boot leaves a placeholder as it is when nothing has set it.
    if (text.isEmpty() || text.startsWith("${")) {
      throw new IllegalArgumentException("its queue's key " + KEYS + id + " is missing");
    }
    try {
      return EncryptedCodec.key(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "its queue's key " + KEYS + id + " is wrong. " + e.getMessage(), e);
    }
  }
}
