package dev.sluice.system.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.sluice.api.Codec;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Item;
import dev.sluice.api.admin.State;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import dev.sluice.dashboard.Dashboard;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * A page, and a dashboard over an empty Redis. A script error or a blocked resource fails the test.
 */
@ExtendWith({Chromium.class, RedisExtension.class})
@Tag("slow")
abstract class BrowserFixture {
  private final List<String> problems = new ArrayList<>();
  Page page;
  Redis redis;
  Queue<String> jobs;
  Dashboard dashboard;

  @BeforeEach
  void start(RedisServer server, Page page) {
    this.page = page;
    page.onPageError(problems::add);
    page.onConsoleMessage(
        message -> {
          if (message.text().contains("Content Security Policy")) {
            problems.add(message.text());
          }
        });
    redis = Redis.connect(server.url());
    jobs = open("jobs", "reliable");
    serve(builder -> builder);
  }

  @AfterEach
  void stop() {
    dashboard.close();
    redis.close();
    assertEquals(List.of(), problems);
  }

  void serve(UnaryOperator<Dashboard.Builder> settings) {
    if (dashboard != null) {
      dashboard.close();
    }
    dashboard = settings.apply(Dashboard.on(redis).port(0)).start();
  }

  Queue<String> open(String name, String style) {
    return Queues.of(redis).open(name, style, Codec.string());
  }

  void visit(String path) {
    page.navigate(dashboard.url() + path);
  }

  void kill(String payload, String error) {
    jobs.push(payload, PushOptions.defaults().toFront());
    jobs.poll().orElseThrow().giveUp(error);
  }

  /** Adds dead items whose ids and payloads count up from 0, the last being the newest. */
  static void addDead(Queue<String> queue, int count, IntFunction<String> error) {
    Instant start = queue.admin().stats().at().minusSeconds(count);
    queue
        .admin()
        .restore(
            IntStream.range(0, count)
                .mapToObj(
                    i -> {
                      byte[] payload = ("job " + i).getBytes(UTF_8);
                      Item.Failure failure =
                          new Item.Failure(error.apply(i), "", start.plusSeconds(i));
                      return new Item(
                          "d" + i,
                          State.DEAD,
                          payload,
                          payload.length,
                          PushOptions.defaults(),
                          null,
                          1,
                          0,
                          null,
                          failure,
                          "");
                    })
                .toList());
  }

  /** Frees the page to move its rows. */
  void pointAway() {
    page.mouse().move(0, 0);
  }

  Locator button(String name) {
    return page.getByRole(
        AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true));
  }

  Locator link(String name) {
    return page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(name)).first();
  }

  Locator rows() {
    return page.locator("#list tbody tr[id]");
  }

  void confirm(String question) {
    assertThat(page.locator("#confirm")).containsText(question);
    page.locator("#confirm-yes").click();
  }

  void expectToast(String text) {
    assertThat(page.getByRole(AriaRole.STATUS)).containsText(text);
  }
}
