package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.codec.EncryptedCodec;
import dev.sluice.reliable.ReliableQueue;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class WrappedPayloadTest extends CommandTestBase {
  @Test
  void peekSaysThatAPayloadIsEncrypted() {
    Codec<String> secret =
        EncryptedCodec.of(Codec.string(), "k", new SecretKeySpec(new byte[32], "AES"));
    ReliableQueue.open(redis, "q", secret).push("a");

    assertThat(sluice("peek", "q").succeeds()).contains("(encrypted)");
    assertThat(sluice("peek", "q", "--json").json().findValuesAsText("wrapping"))
        .containsExactly("encrypted");
  }
}
