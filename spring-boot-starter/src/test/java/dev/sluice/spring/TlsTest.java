package dev.sluice.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.embedded.EmbeddedRedis;
import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslStoreBundle;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** Spring Boot's TLS settings, against a server with a self-signed certificate for 127.0.0.1. */
@Tag("slow")
class TlsTest extends StarterTestBase {
  private static final String PASSWORD = "only-for-tests";

  @TempDir static Path folder;
  private static KeyStore keys;
  private static RedisServer secure;
  private static int port;

  @BeforeAll
  static void startServer() throws Exception {
    keys = generateKeys();
    port = EmbeddedRedis.freePort();
    byte[] certificate = keys.getCertificate("redis").getEncoded();
    byte[] key = keys.getKey("redis", PASSWORD.toCharArray()).getEncoded();
    secure =
        RedisServer.start(
            "--tls-port", Integer.toString(port),
            "--tls-auth-clients", "no",
            "--tls-cert-file", pem("redis.crt", "CERTIFICATE", certificate),
            "--tls-key-file", pem("redis.key", "PRIVATE KEY", key));
  }

  @AfterEach
  void emptyServer() {
    secure.flush();
  }

  @AfterAll
  static void stopServer() {
    secure.close();
  }

  @Test
  void aBundleTurnsTlsOnAndSaysWhomToTrust() {
    runsAnItem(withBundle("host=127.0.0.1", "port=" + port, "ssl.bundle=redis"));
  }

  @Test
  void aBundleAppliesToTheUrl() {
    runsAnItem(withBundle("url=rediss://127.0.0.1:" + port, "ssl.bundle=redis"));
  }

  @Test
  void aBundleIsUnusedWhenTlsIsTurnedOff() {
    runsAnItem(withBundle("url=" + server.url(), "ssl.bundle=redis", "ssl.enabled=false"));
  }

  @Test
  void withoutABundleItTrustsWhomTheJvmTrusts() throws Exception {
    ApplicationContextRunner application =
        springData("host=127.0.0.1", "port=" + port, "ssl.enabled=true");
    assertThat(failureOf(application)).contains("SSLHandshakeException");

    SSLContext before = SSLContext.getDefault();
    SSLContext.setDefault(SslBundle.of(SslStoreBundle.of(null, null, keys)).createSslContext());
    try {
      runsAnItem(application);
    } finally {
      SSLContext.setDefault(before);
    }
  }

  @Test
  void theCertificateMustNameTheHost() {
    assertThat(failureOf(withBundle("host=localhost", "port=" + port, "ssl.bundle=redis")))
        .contains("SSLHandshakeException", "localhost");
  }

  @Test
  void anUnknownBundleIsNamed() {
    assertThat(failureOf(withBundle("url=" + server.url(), "ssl.bundle=reddis")))
        .contains("The property spring.data.redis.ssl.bundle is wrong", "reddis");
  }

  @ParameterizedTest
  @ValueSource(strings = {"enabled-protocols=TLSv1.3", "ciphers=TLS_AES_256_GCM_SHA384"})
  void aBundlesRestrictionsAreNotIgnored(String option) {
    ApplicationContextRunner application =
        withBundle("host=127.0.0.1", "port=" + port, "ssl.bundle=redis")
            .withPropertyValues("spring.ssl.bundle.pem.redis.options." + option);

    assertThat(failureOf(application))
        .contains("The property spring.data.redis.ssl.bundle is wrong. Sluice can't apply");
  }

  private ApplicationContextRunner withBundle(String... properties) {
    return springData(properties)
        .withConfiguration(AutoConfigurations.of(SslAutoConfiguration.class))
        .withPropertyValues(
            "spring.ssl.bundle.pem.redis.truststore.certificate="
                + folder.resolve("redis.crt").toUri());
  }

  private static KeyStore generateKeys() throws Exception {
    Path store = folder.resolve("keys.p12");
    ProcessBuilder command =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    List<String> words = command.command();
    words.addAll(List.of("-J-XX:TieredStopAtLevel=1", "-genkeypair", "-keyalg", "EC"));
    words.addAll(List.of("-alias", "redis", "-dname", "CN=redis", "-ext", "san=ip:127.0.0.1"));
    words.addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD));
    Process keytool = command.redirectErrorStream(true).start();
    String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
    assertThat(keytool.waitFor()).as(output).isZero();
    return KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
  }

  private static String pem(String file, String label, byte[] content) throws IOException {
    String body = Base64.getMimeEncoder().encodeToString(content);
    String text = "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n".formatted(label, body);
    return Files.writeString(folder.resolve(file), text).toString();
  }
}
