package dev.sluice.api.codec;

import java.util.Arrays;

/** What a codec of this package has done to a payload, as its first bytes tell. */
public enum Wrapping {
  /** Neither compressed nor encrypted by Sluice. */
  NONE('-'),
  /** Written by a {@link CompressedCodec}. */
  COMPRESSED('Z'),
  /** Written by an {@link EncryptedCodec}. */
  ENCRYPTED('E');

  static final int MARK_LENGTH = 4;

  /** No UTF-8 text has this byte, so no text or JSON is taken for a wrapped payload. */
  private static final byte NOT_TEXT = (byte) 0xF5;

  private final byte letter;

  Wrapping(char letter) {
    this.letter = (byte) letter;
  }

  /** The outermost wrapping of stored bytes. Their first four are enough. */
  public static Wrapping of(byte[] payload) {
    if (COMPRESSED.marks(payload)) {
      return COMPRESSED;
    }
    return ENCRYPTED.marks(payload) ? ENCRYPTED : NONE;
  }

  /** The bytes that such a payload begins with. */
  byte[] mark() {
    return new byte[] {NOT_TEXT, 'S', 'L', letter};
  }

  boolean marks(byte[] payload) {
    return payload.length >= MARK_LENGTH
        && Arrays.equals(payload, 0, MARK_LENGTH, mark(), 0, MARK_LENGTH);
  }
}
