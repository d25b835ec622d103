package dev.sluice.api.codec;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.internal.Checks;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * Compresses what another codec writes, with zlib. Immutable: each setting returns a copy.
 *
 * @param <T> the type of the payloads
 */
public final class CompressedCodec<T> implements Codec<T> {
  private final Codec<T> inner;
  private final int maxInflatedBytes;
  private final boolean readsPlain;

  private CompressedCodec(Codec<T> inner, int maxInflatedBytes, boolean readsPlain) {
    this.inner = inner;
    this.maxInflatedBytes = maxInflatedBytes;
    this.readsPlain = readsPlain;
  }

  /** Wraps a codec. To encrypt as well, wrap this one in an {@link EncryptedCodec}. */
  public static <T> CompressedCodec<T> of(Codec<T> codec) {
    if (requireNonNull(codec, "codec") instanceof EncryptedCodec) {
      throw new IllegalArgumentException(
          "Encrypted bytes don't compress: put the EncryptedCodec around the CompressedCodec");
    }
    return new CompressedCodec<>(codec, 16 << 20, /* readsPlain= */ false);
  }

  /**
   * The most bytes that a payload may have uncompressed, which keeps a small stored one from
   * filling a worker's heap. A larger one can't be pushed or decoded. Default: 16 MiB.
   */
  public CompressedCodec<T> withMaxInflatedBytes(int bytes) {
    return new CompressedCodec<>(
        inner, Checks.between("The cap on the inflated size", 1, 1 << 30, bytes), readsPlain);
  }

  /** Also reads payloads that are not compressed, such as those that were queued before. */
  public CompressedCodec<T> readingPlain() {
    return new CompressedCodec<>(inner, maxInflatedBytes, /* readsPlain= */ true);
  }

  @Override
  public byte[] encode(T payload) {
    byte[] plain = inner.encode(payload);
    if (plain.length > maxInflatedBytes) {
      throw new CodecException(
          "The payload has %d bytes before it is compressed, over the cap of %d"
              .formatted(plain.length, maxInflatedBytes));
    }
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    stored.writeBytes(Wrapping.COMPRESSED.mark());
    try (OutputStream deflating = new DeflaterOutputStream(stored)) {
      deflating.write(plain);
    } catch (IOException e) {
      throw new CodecException("Can't compress the payload: " + e.getMessage(), e);
    }
    return stored.toByteArray();
  }

  @Override
  public T decode(byte[] bytes) {
    if (Wrapping.COMPRESSED.marks(bytes)) {
      return inner.decode(inflate(bytes));
    }
    if (Wrapping.ENCRYPTED.marks(bytes)) {
      throw new CodecException("The payload is encrypted, and this codec has no key");
    }
    if (!readsPlain) {
      throw new CodecException(
          "The payload is not compressed: to read such payloads, use readingPlain()");
    }
    return inner.decode(bytes);
  }

  @Override
  public boolean isRepeatable() {
    return inner.isRepeatable();
  }

  private byte[] inflate(byte[] bytes) {
    InputStream stored = new ByteArrayInputStream(bytes, Wrapping.MARK_LENGTH, bytes.length);
    try (InputStream inflating = new InflaterInputStream(stored)) {
      byte[] plain = inflating.readNBytes(maxInflatedBytes + 1);
      if (plain.length > maxInflatedBytes) {
        throw new CodecException(
            "The payload inflates past the cap of " + maxInflatedBytes + " bytes");
      }
      return plain;
    } catch (IOException e) {
      throw new CodecException("The compressed payload is damaged: " + e.getMessage());
    }
  }
}
