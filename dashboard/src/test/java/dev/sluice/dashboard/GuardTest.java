package dev.sluice.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.core.AuditTrail;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class GuardTest extends DashboardFixture {
  private static String basic(String credentials) {
    return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
  }

  @Test
  void refusesAnotherAddressWithoutAPassword() {
    // The port is taken, so even a broken guard could bind nothing.
    assertThatThrownBy(() -> Dashboard.on(redis).host("0.0.0.0").port(dashboard.port()).start())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("0.0.0.0 without a password");
  }

  @Test
  void namesAPortInUse() {
    assertThatThrownBy(() -> Dashboard.on(redis).port(dashboard.port()).start())
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("can't listen on 127.0.0.1 port " + dashboard.port(), "in use")
        .hasMessageNotContaining("\n");
  }

  @Test
  void asksForThePasswordEverywhereButAtTheHealthCheck() {
    serve(builder -> builder.basicAuth("ops", "pä:ss").metrics(() -> "up 1\n"));
    for (String path : List.of("/", "/api/queues", "/metrics", API + "export", "/nothing")) {
      assertThat(web.get(path).header("WWW-Authenticate")).startsWith("Basic");
      assertThat(web.get(path, "Authorization", basic("ops:wrong")).status()).isEqualTo(401);
    }
    web.post(API + "pause", "").failsWith(401, "sign in");
    assertThat(stats().paused()).isFalse();
    assertThat(web.get("/healthz").status()).isEqualTo(200);

    assertThat(web.get("/metrics", "Authorization", basic("ops:pä:ss")).text()).isEqualTo("up 1\n");
    web.post(API + "pause", "", "Authorization", basic("ops:pä:ss")).json();
    assertThat(AuditTrail.of(redis).recent(1).get(0).who()).isEqualTo("ops");
  }

  @Test
  void anAuthenticatorCanRedirectAndOneThatFailsLetsNobodyIn() {
    serve(
        builder ->
            builder.authenticator(
                request -> {
                  request.redirect("/login");
                  return Optional.empty();
                }));
    assertThat(web.post(API + "pause", "").header("Location")).isEqualTo("/login");
    serve(
        builder ->
            builder.authenticator(
                request -> {
                  throw new IllegalStateException("the directory is down");
                }));
    web.post(API + "pause", "").failsWith(500, "log");
    assertThat(stats().paused()).isFalse();
  }

  @Test
  void refusesAWriteFromAnotherOrigin() {
    for (String origin : List.of("https://other.example", "null", "http://127.0.0.1:1")) {
      web.post(API + "pause", "", "Origin", origin).failsWith(403, "another origin");
    }
    web.post(API + "pause", "", "Sec-Fetch-Site", "same-site").failsWith(403, "another origin");
    assertThat(stats().paused()).isFalse();

    web.post(API + "pause", "", "Origin", web.origin()).json();
    web.post(API + "pause", "", "Origin", "http://ops.example", "X-Forwarded-Host", "ops.example")
        .json();
    web.post(API + "pause", "", "Origin", "https://ops.example", "Sec-Fetch-Site", "same-origin")
        .json();
  }

  @Test
  void refusesAnUnexpectedHost() throws IOException {
    assertThat(web.statusWithHost("ops.example")).isEqualTo(403);
    assertThat(web.statusWithHost("127.0.0.1.ops.example")).isEqualTo(403);
    assertThat(web.statusWithHost("localhost:9")).isEqualTo(200);
    assertThat(web.statusWithHost("[::1]")).isEqualTo(200);
    serve(builder -> builder.allowedHosts("Ops.example"));
    assertThat(web.statusWithHost("ops.example:8443")).isEqualTo(200);
    assertThat(web.statusWithHost("other.example")).isEqualTo(403);
  }

  @Test
  void noActionWorksByGetOrWhenReadOnly() {
    kill("a", "no");
    serve(builder -> builder.readOnly(true));
    for (String action :
        List.of(
            "requeue",
            "delete",
            "push",
            "purge",
            "remove",
            "pause",
            "resume",
            "import",
            "stuck-after",
            "schedules/run")) {
      web.get(API + action + "?state=dead").failsWith(405, "POST");
      web.post(API + action, "{'state':'dead'}").failsWith(403, "read-only");
    }
    for (String page :
        List.of(
            "/",
            "/queues/jobs",
            "/queues/jobs/manage",
            "/queues/jobs/errors",
            "/queues/jobs/item?id=a")) {
      assertThat(web.get(page).page().select("[data-post], [data-open], [data-api] button"))
          .isEmpty();
    }
    assertThat(ids("state=dead")).containsExactly("a");
  }

  @Test
  void sendsAStrictPolicyWithPagesAndErrors() {
    for (String path : List.of("/", "/nothing", "/api/queues")) {
      assertThat(web.get(path).header("Content-Security-Policy"))
          .contains("default-src 'none'", "frame-ancestors 'none'")
          .doesNotContain("unsafe");
    }
  }

  @Test
  void redactsPagesTheApiDownloadsSearchAndExport() {
    jobs.push("card=4111;", PushOptions.defaults().withId("small"));
    jobs.push(
        " ".repeat(QueueAdmin.PREVIEW_BYTES - 9) + "card=4111;",
        PushOptions.defaults().withId("cut"));
    jobs.push("card=4111;!", PushOptions.defaults().withId("throws"));
    serve(
        builder ->
            builder.redactor(
                (queue, payload) -> {
                  String text = new String(payload, UTF_8);
                  if (text.endsWith("!")) {
                    throw new IllegalArgumentException(text);
                  }
                  return text.replaceAll("\\d+;", "****").getBytes(UTF_8);
                }));

    for (String path :
        List.of(
            "/queues/jobs",
            "/queues/jobs/item?id=cut&state=ready",
            API + "items",
            API + "item?id=small",
            API + "payload?id=cut",
            API + "export")) {
      assertThat(web.get(path).text()).as(path).contains("card=****").doesNotContain("card=4111");
    }
    assertThat(ids("q=4111")).isEmpty();
    assertThat(ids("q=card")).containsExactly("small", "cut");
    assertThat(web.post(API + "delete", "{'state':'ready','q':'4111'}").changed()).isZero();
    assertThat(jobs.poll().orElseThrow().payload()).isEqualTo("card=4111;");
  }
}
