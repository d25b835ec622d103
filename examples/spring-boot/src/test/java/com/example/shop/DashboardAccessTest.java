package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Queue;
import dev.sluice.spring.QueueFactory;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Collections;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

/** Who may do what in the dashboard, which is on the shop's own port. */
class DashboardAccessTest extends ShopTestBase {
  private static final String PAGE = "/sluice/queues/spare";
  private static final String API = "/sluice/api/queues/spare/";

  @Autowired QueueFactory factory;

  private Queue<String> spare;

  @BeforeEach
  void openAQueue() {
    spare = factory.open("spare", String.class);
    spare.admin().resume();
  }

  @Test
  void aStrangerMustSignInAndAUserNeedsARole() {
    assertThat(visitor().get(PAGE).headers().firstValue("Location").orElseThrow())
        .contains("/login");

    HttpResponse<String> refusal = visitor().signIn("clerk").get(API + "items?state=ready");
    assertThat(refusal.statusCode()).isEqualTo(403);
    assertThat(refusal.body()).contains("needs one of the roles [ADMIN, SUPPORT]");
  }

  @Test
  void supportMayOnlyLook() {
    Visitor support = visitor().signIn("support");

    assertThat(support.get(PAGE).body()).contains("Read-only").doesNotContain("data-post");
    assertThat(support.post(API + "pause", "{}", support.dashboardToken(PAGE)).body())
        .contains("read-only");
    assertThat(spare.admin().stats().paused()).isFalse();
  }

  @Test
  void anActionNeedsItsOwnUsersTokenAndIsAudited() {
    Visitor admin = visitor().signIn("admin");
    String[] foreign = visitor().signIn("support").dashboardToken(PAGE);

    assertThat(admin.post(API + "pause", "{}").statusCode()).isEqualTo(403);
    assertThat(admin.post(API + "pause", "{}", foreign).statusCode()).isEqualTo(403);
    assertThat(spare.admin().stats().paused()).isFalse();

    assertThat(admin.post(API + "pause", "{}", admin.dashboardToken(PAGE)).statusCode())
        .isEqualTo(200);
    assertThat(spare.admin().stats().paused()).isTrue();
    assertThat(admin.get("/sluice/api/audit").body()).contains("\"admin\"", "\"pause\"");
  }

  @Test
  void oddNamesAndLargeFilesGetThroughTheServer() {
    Visitor admin = visitor().signIn("admin");
    factory.open("a/b;c %ü", String.class).pushAll(Collections.nCopies(300, "x".repeat(10_000)));
    String odd = "a%7B2F%7Db%7B3B%7Dc%20%7B25%7D%C3%BC";

    // The overview may still show the reading that an earlier test caused.
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () -> assertThat(admin.get("/sluice").body()).contains("href=\"/sluice/queues/" + odd));
    String export = admin.get("/sluice/api/queues/" + odd + "/export").body();
    HttpResponse<String> answer = admin.post(API + "import", export, admin.dashboardToken(PAGE));

    assertThat(answer.body()).contains("\"changed\":300");
  }
}
