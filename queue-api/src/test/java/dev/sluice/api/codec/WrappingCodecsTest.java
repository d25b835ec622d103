package dev.sluice.api.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class WrappingCodecsTest {
  record Card(int number) {}

  private static final SecretKey OLD = key(1);
  private static final SecretKey NEW = key(2);

  private final CompressedCodec<String> compressed = CompressedCodec.of(Codec.string());
  private final EncryptedCodec<String> encrypted = EncryptedCodec.of(Codec.string(), "old", OLD);

  @Test
  void payloadsComeBackAndTellHowTheyAreWrapped() {
    Codec<String> both = EncryptedCodec.of(compressed, "old", OLD);
    for (String text : List.of("", "größe 😀", "secret ".repeat(10_000))) {
      for (Codec<String> codec : List.of(compressed, encrypted, both, encrypted.repeatable())) {
        assertThat(codec.decode(codec.encode(text))).isEqualTo(text);
      }
      assertThat(Wrapping.of(compressed.encode(text))).isEqualTo(Wrapping.COMPRESSED);
      assertThat(Wrapping.of(both.encode(text))).isEqualTo(Wrapping.ENCRYPTED);
      assertThat(Wrapping.of(text.getBytes(UTF_8))).isEqualTo(Wrapping.NONE);
      assertThat(new String(encrypted.encode(text), ISO_8859_1)).doesNotContain("secret");
    }
    assertThat(both.encode("secret ".repeat(10_000))).hasSizeLessThan(500);
  }

  @Test
  void theCapHoldsToTheByteInBothDirections() {
    Codec<String> capped = compressed.withMaxInflatedBytes(1000);

    assertThat(capped.decode(capped.encode("x".repeat(1000)))).hasSize(1000);
    assertThatThrownBy(() -> capped.encode("x".repeat(1001))).hasMessageContaining("cap of 1000");
    assertThatThrownBy(() -> capped.decode(compressed.encode("x".repeat(1001))))
        .hasMessage("The payload inflates past the cap of 1000 bytes");
  }

  @Test
  void plainPayloadsAreReadOnlyIfAskedFor() {
    byte[] plain = "plain".getBytes(UTF_8);

    assertThat(compressed.readingPlain().decode(plain)).isEqualTo("plain");
    assertThat(encrypted.readingPlain().decode(plain)).isEqualTo("plain");
    assertThatThrownBy(() -> compressed.decode(plain)).hasMessageContaining("not compressed");
    assertThatThrownBy(() -> encrypted.decode(plain)).hasMessageContaining("not encrypted");
  }

  @Test
  void aRotatedCodecWritesWithTheNewKeyAndReadsBoth() {
    Codec<String> rotated = EncryptedCodec.of(Codec.string(), "new", NEW).withOldKey("old", OLD);

    assertThat(rotated.decode(encrypted.encode("a"))).isEqualTo("a");
    assertThatThrownBy(() -> encrypted.decode(rotated.encode("a")))
        .hasMessage("The payload is encrypted with key \"new\", and this codec has only [old]");
    assertThatThrownBy(
            () -> EncryptedCodec.of(Codec.string(), "old", NEW).decode(encrypted.encode("a")))
        .hasMessageContaining("Key \"old\" does not open the payload");
  }

  @Test
  void everyChangedOrMissingByteIsNoticed() {
    byte[] secret = encrypted.encode("some text");
    for (int i = 0; i < secret.length; i++) {
      byte[] changed = secret.clone();
      changed[i] ^= 1;
      assertThatThrownBy(() -> encrypted.decode(changed)).isInstanceOf(CodecException.class);
    }
    for (Codec<String> codec : List.of(encrypted, compressed)) {
      byte[] whole = codec.encode("some text");
      for (int length = 0; length < whole.length; length++) {
        byte[] cut = Arrays.copyOf(whole, length);
        assertThatThrownBy(() -> codec.decode(cut)).isInstanceOf(CodecException.class);
      }
    }
  }

  @Test
  void onlyARepeatableCodecGivesEqualBytes() {
    Codec<String> repeatable = encrypted.repeatable();

    assertThat(encrypted.encode("a")).isNotEqualTo(encrypted.encode("a"));
    assertThat(repeatable.encode("a")).isEqualTo(repeatable.encode("a"));
    // The nonce follows the mark, the id's length and the id.
    assertThat(Arrays.copyOfRange(repeatable.encode("a"), 8, 20))
        .isNotEqualTo(Arrays.copyOfRange(repeatable.encode("b"), 8, 20));
  }

  @Test
  void anErrorDoesNotQuoteWhatWasDecrypted() {
    byte[] stored = encrypted.encode("{\"number\":\"4111-secret\"}");
    StringWriter trace = new StringWriter();

    assertThatThrownBy(() -> EncryptedCodec.of(Codec.json(Card.class), "old", OLD).decode(stored))
        .hasMessageContaining("InvalidFormatException")
        .satisfies(error -> error.printStackTrace(new PrintWriter(trace)));
    assertThat(trace.toString()).doesNotContain("4111-secret");
  }

  @Test
  void badSettingsAreRefusedByName() {
    assertThatThrownBy(() -> EncryptedCodec.key("no key!")).hasMessage("The key is not Base64");
    assertThatThrownBy(() -> EncryptedCodec.key("")).hasMessageContaining("16, 24 or 32 bytes");
    assertThatThrownBy(() -> encrypted.withOldKey("old", NEW)).hasMessageContaining("Two keys");
    assertThatThrownBy(() -> encrypted.withOldKey("", NEW)).hasMessageContaining("A key's id");
    assertThatThrownBy(() -> encrypted.withOldKey("a", new SecretKeySpec(new byte[32], "DES")))
        .hasMessageContaining("must be an AES key");
    assertThatThrownBy(() -> CompressedCodec.of(encrypted)).hasMessageContaining("don't compress");
  }

  private static SecretKey key(int filler) {
    byte[] bytes = new byte[32];
    Arrays.fill(bytes, (byte) filler);
    return EncryptedCodec.key(Base64.getEncoder().encodeToString(bytes) + "\n");
  }
}
