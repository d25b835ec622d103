package dev.sluice.system.browser;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.testkit.RedisServer;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class LiveUpdateTest extends BrowserFixture {
  @Test
  void keepsCheckedRowsFocusAndScrolling() {
    jobs.pushAll(Collections.nCopies(20, "job"));
    visit("queues/jobs");
    assertThat(page.locator("#charts .loading")).hasCount(0);
    Locator box = rows().nth(15).getByRole(AriaRole.CHECKBOX);
    box.check();
    double top = box.boundingBox().y;

    jobs.push("newcomer", PushOptions.defaults().toFront());

    assertThat(page.locator(".tabs")).containsText("Ready 21");
    assertThat(box).isChecked();
    assertThat(box).isFocused();
    assertEquals(top, box.boundingBox().y, 1);
  }

  @Test
  void aFocusedRowStaysInPlaceAndFiltersApplyAsOneTypes() {
    Queue<String> last = open("zebra", "reliable");
    visit("");
    assertThat(page.locator("tbody .name")).hasText(new String[] {"jobs", "zebra"});
    Locator name = page.locator("tbody").getByText("zebra");
    name.focus();
    name.selectText();

    last.push("unserved");

    assertThat(page.locator("#held")).containsText("1 waiting and no consumer");
    assertThat(page.locator("tbody .dot").last()).hasAttribute("aria-label", "critical");
    assertThat(page.locator("tbody .name")).hasText(new String[] {"jobs", "zebra"});
    assertThat(name).isFocused();
    assertEquals("zebra", page.evaluate("getSelection().toString()"));
    page.getByLabel("Filter queues").click();
    assertThat(page.locator("tbody .name")).hasText(new String[] {"zebra", "jobs"});
    page.getByLabel("Filter queues").pressSequentially("job");
    assertThat(page.locator("tbody .name")).hasText(new String[] {"jobs"});
    page.reload();
    assertThat(page.getByLabel("Filter queues")).hasValue("job");
  }

  @Test
  void saysThatRedisIsDownAndRecoversByItself(RedisServer server) {
    jobs.push("a");
    visit("queues/jobs");
    server.command("SAVE");
    server.kill();
    assertThat(page.locator("#outage")).containsText("Redis is unavailable");
    assertThat(page.locator(".tabs")).containsText("Ready 1");
    Page opened = page.context().newPage();
    opened.navigate(page.url());
    assertThat(opened.locator("h1")).hasText("Redis is unavailable");

    server.restart();

    assertThat(opened.locator("h1")).hasText("jobs");
    assertThat(page.locator("#outage")).isHidden();
  }
}
