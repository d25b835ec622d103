package dev.sluice.benchmarks.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;

/** What one scenario found, and on what. */
public record Report(
    String title, List<Figure> figures, List<Check> checks, String machine, List<String> versions) {
  public static final ObjectMapper JSON = new ObjectMapper();
}
