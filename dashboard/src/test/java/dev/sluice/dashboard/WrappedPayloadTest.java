package dev.sluice.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.codec.CompressedCodec;
import dev.sluice.api.codec.EncryptedCodec;
import dev.sluice.reliable.ReliableQueue;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class WrappedPayloadTest extends DashboardFixture {
  @Test
  void pagesAndTheApiSayThatAPayloadIsEncryptedOrCompressed() {
    Codec<String> secret =
        EncryptedCodec.of(Codec.string(), "k", new SecretKeySpec(new byte[32], "AES"));
    String id = ReliableQueue.open(redis, "jobs", secret).push("a");
    ReliableQueue.open(redis, "jobs", CompressedCodec.of(Codec.string())).push("b");
    push("plain");

    assertThat(web.get(API + "items?state=ready").json().findValuesAsText("wrapping"))
        .containsExactly("encrypted", "compressed");
    assertThat(web.get("/queues/jobs?state=ready").page().text())
        .contains("(encrypted)", "(compressed)");
    assertThat(web.get("/queues/jobs/item?id=" + id).page().text()).contains("encrypted binary");
  }
}
