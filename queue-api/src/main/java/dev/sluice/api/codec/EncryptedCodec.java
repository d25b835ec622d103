package dev.sluice.api.codec;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.types.UnknownJobTypeException;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import javax.crypto.SecretKey;

/**
 * Encrypts what another codec writes, with AES-GCM. Each payload names its key by an id, so keys
 * can be rotated. Ids, headers and errors are not encrypted. Immutable: each setting returns a
 * copy.
 *
 * @param <T> the type of the payloads
 */
public final class EncryptedCodec<T> implements Codec<T> {
  private final Codec<T> inner;
  private final AesKey writingKey;
  private final Map<String, AesKey> keys;
  private final boolean readsPlain;
  private final boolean repeatable;

  private EncryptedCodec(
      Codec<T> inner,
      AesKey writingKey,
      Map<String, AesKey> keys,
      boolean readsPlain,
      boolean repeatable) {
    this.inner = inner;
    this.writingKey = writingKey;
    this.keys = keys;
    this.readsPlain = readsPlain;
    this.repeatable = repeatable;
  }

  /**
   * Wraps a codec, and encrypts with this key.
   *
   * @param keyId is stored with each payload, in the clear
   */
  public static <T> EncryptedCodec<T> of(Codec<T> codec, String keyId, SecretKey key) {
    AesKey first = new AesKey(keyId, key);
    return new EncryptedCodec<>(
        requireNonNull(codec, "codec"),
        first,
        Map.of(keyId, first),
        /* readsPlain= */ false,
        /* repeatable= */ false);
  }

  /** Reads a key of 16, 24 or 32 bytes, as {@code openssl rand -base64 32} prints one. */
  public static SecretKey key(String base64) {
    byte[] secret;
    try {
      secret = Base64.getDecoder().decode(requireNonNull(base64, "The key is missing").strip());
    } catch (IllegalArgumentException quotesPartOfTheKey) {
      throw new IllegalArgumentException("The key is not Base64");
    }
    return AesKey.secretKey(secret);
  }

  /** Adds a key that only decrypts: the last one, or the next before any producer uses it. */
  public EncryptedCodec<T> withOldKey(String keyId, SecretKey key) {
    AesKey added = new AesKey(keyId, key);
    Map<String, AesKey> more = new TreeMap<>(keys);
    if (more.put(keyId, added) != null) {
      throw new IllegalArgumentException("Two keys have the id \"" + keyId + "\"");
    }
    return new EncryptedCodec<>(inner, writingKey, more, readsPlain, repeatable);
  }

  /**
   * Also reads payloads that are not encrypted, such as those that were queued before. Whoever can
   * write to Redis can then make up a job.
   */
  public EncryptedCodec<T> readingPlain() {
    return new EncryptedCodec<>(inner, writingKey, keys, /* readsPlain= */ true, repeatable);
  }

  /**
   * Gives equal payloads equal bytes under one key, as a delayed queue needs. Whoever can read
   * Redis then sees which payloads are equal.
   */
  public EncryptedCodec<T> repeatable() {
    return new EncryptedCodec<>(inner, writingKey, keys, readsPlain, /* repeatable= */ true);
  }

  @Override
  public byte[] encode(T payload) {
    return writingKey.encrypt(inner.encode(payload), repeatable);
  }

  @Override
  public T decode(byte[] bytes) {
    if (!Wrapping.ENCRYPTED.marks(bytes)) {
      if (!readsPlain) {
        throw new CodecException(
            "The payload is not encrypted: to read such payloads, use readingPlain()");
      }
      return inner.decode(bytes);
    }
    String keyId = AesKey.idIn(bytes);
    AesKey key = keys.get(keyId);
    if (key == null) {
      throw new CodecException(
          "The payload is encrypted with key \"%s\", and this codec has only %s"
              .formatted(keyId, keys.keySet()));
    }
    return decodeSecret(key.decrypt(bytes));
  }

  @Override
  public boolean isRepeatable() {
    return repeatable && inner.isRepeatable();
  }

  /** An error is stored in the clear, and a parser's own often quotes what it has read. */
  private T decodeSecret(byte[] plain) {
    try {
      return inner.decode(plain);
    } catch (UnknownJobTypeException e) {
      throw e;
    } catch (RuntimeException e) {
      if (e instanceof CodecException && e.getCause() == null) {
        throw e;
      }
      Throwable fault = e instanceof CodecException ? requireNonNull(e.getCause()) : e;
      CodecException withoutText =
          new CodecException(
              "The payload was decrypted, but its codec threw %s. That error's text may quote the payload, so it is left out"
                  .formatted(fault.getClass().getName()));
      withoutText.setStackTrace(fault.getStackTrace());
      throw withoutText;
    }
  }
}
