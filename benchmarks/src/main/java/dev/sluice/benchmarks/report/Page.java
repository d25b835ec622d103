package dev.sluice.benchmarks.report;

import com.fasterxml.jackson.core.type.TypeReference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes results into {@code docs/performance.md}, between its markers. {@code
 * benchmarks/results.json} keeps each scenario's last report, so a run changes only its own part.
 */
public final class Page {
  private static final List<Integer> PRIMARIES = List.of(1, 3, 10, 100);

  private final List<String> scenarios;
  private final Path results;
  private final Path page;
  private final Path chart;

  /** The results are listed in the order of these scenarios. */
  public Page(Path root, List<String> scenarios) {
    this.scenarios = scenarios;
    results = root.resolve("benchmarks/results.json");
    page = root.resolve("docs/performance.md");
    chart = root.resolve("docs/performance.svg");
  }

  public void update(String scenario, Report report) throws IOException {
    Map<String, Report> reports =
        Files.exists(results)
            ? Report.JSON.readValue(results.toFile(), new TypeReference<>() {})
            : new HashMap<>();
    reports.put(scenario, report);
    Map<String, Report> ordered = new LinkedHashMap<>();
    for (String name : scenarios) {
      Optional.ofNullable(reports.get(name)).ifPresent(known -> ordered.put(name, known));
    }
    Report.JSON.writerWithDefaultPrettyPrinter().writeValue(results.toFile(), ordered);

    List<Report> all = List.copyOf(ordered.values());
    String text = Files.readString(page);
    text = replace(text, "targets", targets(all));
    text = replace(text, "figures", figures(all));
    Report drain = ordered.get("drain");
    Report push = ordered.get("bulk-push");
    if (drain != null) {
      Files.writeString(chart, Chart.of(drain));
      text = replace(text, "chart", "![" + drain.title() + ": jobs a second](performance.svg)\n");
    }
    if (drain != null && push != null) {
      text = replace(text, "estimate", estimate(push.figures().get(0), drain.figures().get(0)));
    }
    Files.writeString(page, text);
  }

  private static String targets(List<Report> reports) {
    List<Check> checks = reports.stream().flatMap(report -> report.checks().stream()).toList();
    return Tables.markdown(Tables.checks(checks))
        + "\nMachine: "
        + distinct(reports.stream().map(Report::machine), "; ")
        + ". Versions: "
        + distinct(reports.stream().flatMap(report -> report.versions().stream()), ", ")
        + ".\n";
  }

  private static String distinct(Stream<String> texts, String separator) {
    return texts.distinct().sorted().collect(Collectors.joining(separator));
  }

  private static String figures(List<Report> reports) {
    return reports.stream()
        .map(report -> "### " + report.title() + "\n\n" + Tables.markdown(Tables.figures(report)))
        .collect(Collectors.joining("\n"));
  }

  private static String estimate(Figure push, Figure drain) {
    double micros = push.redisMicros() + drain.redisMicros();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("primaries, a core each", "estimated jobs/s, flat out", "at half load"));
    for (int primaries : PRIMARIES) {
      double rate = primaries * 1e6 / micros;
      rows.add(List.of(Integer.toString(primaries), Tables.number(rate), Tables.number(rate / 2)));
    }
    return String.format(
        "A job costs Redis %s us of CPU time: %s to push in bulk, and %s to claim and"
            + " acknowledge.\n\n%s",
        Tables.number(micros),
        Tables.number(push.redisMicros()),
        Tables.number(drain.redisMicros()),
        Tables.markdown(rows));
  }

  private String replace(String text, String part, String content) throws IOException {
    String open = "<!-- results:" + part + " -->";
    String close = "<!-- /results:" + part + " -->";
    int start = text.indexOf(open);
    int end = text.indexOf(close);
    if (start < 0 || end < start) {
      throw new IOException(page + " needs the markers " + open + " and " + close);
    }
    return text.substring(0, start) + open + "\n\n" + content + "\n" + text.substring(end);
  }
}
