package dev.sluice.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageTest {
  @Test
  void aRunReplacesOnlyItsOwnResults(@TempDir Path root) throws IOException {
    Files.createDirectory(root.resolve("benchmarks"));
    Path page = Files.createDirectory(root.resolve("docs")).resolve("performance.md");
    Files.copy(Path.of("../docs/performance.md"), page);

    new Page(root, List.of("drain", "bulk-push")).update("drain", report("Old drain", 100_000, 9));
    new Page(root, List.of("drain", "bulk-push")).update("bulk-push", report("Push", 250_000, 8));
    new Page(root, List.of("drain", "bulk-push"))
        .update("drain", report("New drain", 123_456, 7.999));

    assertThat(Files.readString(page))
        .doesNotContain("Old drain")
        .contains("| Push | 8x | 8x or more | met |")
        .contains("| New drain | 7.99x | 8x or more | MISSED |")
        .contains("| 10 | 2,500,000 | 1,250,000 |")
        .contains("## Method");
    assertThat(root.resolve("docs/performance.svg")).content().contains(">123,000<");
  }

  private static Report report(String name, double rate, double ratio) {
    Figure figure = new Figure("Sluice", "jobs/s", 3, rate, rate - 1, rate + 1, 2);
    return new Report(
        name, List.of(figure), List.of(Check.atLeast(name, ratio, 8)), "A machine", List.of());
  }
}
