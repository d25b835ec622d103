package dev.sluice.api.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.CodecException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.regex.Pattern;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * One key and its id. A payload under it has the mark, the id's length in one byte, the id, a nonce
 * and what AES-GCM gives. The first three are authenticated too.
 */
final class AesKey {
  private static final Pattern ID = Pattern.compile("[\\w.:/-]{1,100}");
  private static final int ID_START = Wrapping.MARK_LENGTH + 1;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;
  private static final String HMAC = "HmacSHA256";
  private static final SecureRandom RANDOM = new SecureRandom();

  final String id;

  private final SecretKey key;
  private final byte[] header;

  /** Derived from the key, so that no key serves two algorithms. */
  private final byte[] nonceKey;

  AesKey(String id, SecretKey key) {
    if (!ID.matcher(requireNonNull(id, "keyId")).matches()) {
      // The id is not quoted, since a caller may have given the key in its place.
      throw new IllegalArgumentException(
          "A key's id must have 1 to 100 letters, digits or any of _ . : / -");
    }
    byte[] secret = requireNonNull(key, "key").getEncoded();
    if (secret == null || !"AES".equalsIgnoreCase(key.getAlgorithm())) {
      throw new IllegalArgumentException("Key \"" + id + "\" must be an AES key that can be read");
    }
    this.id = id;
    this.key = secretKey(secret);
    this.nonceKey = hmac(secret, ("sluice nonce " + id).getBytes(US_ASCII));
    this.header =
        ByteBuffer.allocate(ID_START + id.length())
            .put(Wrapping.ENCRYPTED.mark())
            .put((byte) id.length())
            .put(id.getBytes(US_ASCII))
            .array();
  }

  static SecretKey secretKey(byte[] secret) {
    if (secret.length != 16 && secret.length != 24 && secret.length != 32) {
      throw new IllegalArgumentException(
          "An AES key must have 16, 24 or 32 bytes, not " + secret.length);
    }
    return new SecretKeySpec(secret, "AES");
  }

  /** The id of the key that an encrypted payload names. */
  static String idIn(byte[] stored) {
    int length = stored.length < ID_START ? 0 : Byte.toUnsignedInt(stored[ID_START - 1]);
    if (stored.length >= ID_START + length + NONCE_BYTES + TAG_BYTES) {
      String id = new String(stored, ID_START, length, US_ASCII);
      if (ID.matcher(id).matches()) {
        return id;
      }
    }
    throw new CodecException("The encrypted payload is damaged or cut short");
  }

  /** A repeatable nonce is a keyed hash of the bytes, so only equal payloads ever share one. */
  byte[] encrypt(byte[] plain, boolean repeatable) {
    int start = header.length + NONCE_BYTES;
    byte[] stored = Arrays.copyOf(header, start + plain.length + TAG_BYTES);
    byte[] nonce = repeatable ? hmac(nonceKey, plain) : randomNonce();
    System.arraycopy(nonce, 0, stored, header.length, NONCE_BYTES);
    try {
      cipher(Cipher.ENCRYPT_MODE, stored).doFinal(plain, 0, plain.length, stored, start);
    } catch (GeneralSecurityException e) {
      throw new CodecException("Can't encrypt with key \"" + id + "\": " + e.getMessage(), e);
    }
    return stored;
  }

  byte[] decrypt(byte[] stored) {
    int start = header.length + NONCE_BYTES;
    try {
      return cipher(Cipher.DECRYPT_MODE, stored).doFinal(stored, start, stored.length - start);
    } catch (AEADBadTagException e) {
      throw new CodecException(
          "Key \"%s\" does not open the payload: it was changed, or another key had that id"
              .formatted(id),
          e);
    } catch (GeneralSecurityException e) {
      throw new CodecException("Can't decrypt with key \"" + id + "\": " + e.getMessage(), e);
    }
  }

  private Cipher cipher(int mode, byte[] stored) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, stored, header.length, NONCE_BYTES));
    cipher.updateAAD(header);
    return cipher;
  }

  private static byte[] randomNonce() {
    byte[] nonce = new byte[NONCE_BYTES];
    RANDOM.nextBytes(nonce);
    return nonce;
  }

  private static byte[] hmac(byte[] secret, byte[] message) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(secret, HMAC));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + HMAC, e);
    }
  }
}
