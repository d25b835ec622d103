package dev.sluice.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.dashboard.internal.web.Urls;
import io.javalin.Javalin;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddingTest extends DashboardFixture {
  @Test
  void runsOnItsOwnPort() {
    String password = "secret";
    // docs:start dashboard-start
    Dashboard dashboard = Dashboard.on(redis).port(0).basicAuth("ops", password).start();
    System.out.println("Open " + dashboard.url());
    // docs:end
    try (dashboard) {
      assertThat(new Client(dashboard.url()).get("healthz").json().get("status").asText())
          .isEqualTo("ok");
    }
  }

  @Test
  void mountsInAnotherJavalinAndLeavesItsRoutesAlone() {
    // docs:start dashboard-mount
    Dashboard.Builder dashboard =
        Dashboard.on(redis)
            .pathPrefix("/ops")
            .authenticator(request -> Optional.ofNullable(request.sessionAttribute("user")));
    Javalin app = Javalin.create(config -> dashboard.mount(config));
    // docs:end
    app.unsafe.routes.get("/login", request -> request.sessionAttribute("user", "ops"));
    app.start("127.0.0.1", 0);
    try {
      Client client = Client.on(app.port());
      Client.Answer login = client.get("/login");
      String cookie = login.header("Set-Cookie").replaceFirst(";.*", "");
      open("a/b%");

      assertThat(login.header("Content-Security-Policy")).isEmpty();
      assertThat(client.get("/ops").status()).isEqualTo(401);
      assertThat(client.get("/api/queues", "Cookie", cookie).status()).isEqualTo(404);
      assertThat(client.get(new Urls("/ops").queue("a/b%"), "Cookie", cookie).page().title())
          .startsWith("a/b%");
    } finally {
      app.stop();
    }
  }

  @Test
  void eachUserGetsTheirOwnButtonsAndToken() {
    kill("a", "broken");
    serve(
        builder ->
            builder
                .readOnlyFor(request -> "guest".equals(request.header("User")))
                .actionHeaders(request -> Map.of("Token", "of \"" + request.header("User"))));
    String page = "/queues/jobs?state=dead";

    assertThat(
            web.get(page, "User", "ann")
                .page()
                .select("meta[name=sluice-action-headers]")
                .attr("content"))
        .isEqualTo("{\"Token\":\"of \\\"ann\"}");
    assertThat(web.get(page, "User", "ann", "Sluice-Poll", "true").text())
        .contains("data-post")
        .doesNotContain("Token");
    assertThat(web.get(page, "User", "guest", "Sluice-Poll", "true").text())
        .doesNotContain("data-post");
    web.post(API + "pause", "{}", "User", "guest").failsWith(403, "read-only");
    assertThat(web.post(API + "pause", "{}", "User", "ann").status()).isEqualTo(200);
  }

  @Test
  void aMountedDashboardMustSayWhoMayUseItAndKeepsTheContextPath() {
    assertThatThrownBy(() -> Javalin.create(config -> Dashboard.on(redis).mount(config)))
        .hasMessageContaining("allowUnauthenticated");

    Javalin app =
        Javalin.create(
                config -> {
                  config.router.contextPath = "/app";
                  Dashboard.on(redis).pathPrefix("ops/").allowUnauthenticated().mount(config);
                })
            .start("127.0.0.1", 0);
    try {
      assertThat(links(Client.on(app.port()).get("/app/ops/")))
          .allMatch(link -> link.startsWith("/app/ops/"));
    } finally {
      app.stop();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/ops/sluice", "/queues"})
  void aProxyMayKeepOrStripThePrefix(String prefix) {
    kill("a", "no");
    serve(builder -> builder.pathPrefix(prefix));
    assertThat(dashboard.url()).isEqualTo(web.origin() + prefix + "/");
    for (String path :
        List.of("/", "/queues/jobs", "/queues/jobs/item?id=a", "/queues/jobs/manage")) {
      assertThat(links(web.get(prefix + path)))
          .allMatch(link -> link.startsWith(prefix + "/"))
          .isEqualTo(links(web.get(path)));
    }
  }

  @Test
  void followsAForwardedPrefixIfItIsAPlainPath() {
    assertThat(links(web.get("/", "X-Forwarded-Prefix", "/team")))
        .allMatch(link -> link.startsWith("/team/"));
    assertThat(links(web.get("/", "X-Forwarded-Prefix", "//other.example")))
        .noneMatch(link -> link.contains("other"));
    assertThatThrownBy(() -> Dashboard.on(redis).pathPrefix("/a/../b"))
        .hasMessageContaining("/a/../b");
  }

  private static List<String> links(Client.Answer answer) {
    Document page = answer.page();
    List<String> links =
        Stream.of("href", "src", "action", "data-post", "data-api", "data-history", "data-source")
            .flatMap(attribute -> page.select("[" + attribute + "]").eachAttr(attribute).stream())
            .filter(link -> !link.startsWith("#"))
            .toList();
    assertThat(links).isNotEmpty();
    return links;
  }
}
