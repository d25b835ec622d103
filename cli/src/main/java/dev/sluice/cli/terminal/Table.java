package dev.sluice.cli.terminal;

import dev.sluice.dashboard.internal.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows of named values: aligned columns for a person, or an array of objects for a script. */
public final class Table {
  private static final int MAX_CELL = 200;

  private final List<Map<String, @Nullable Object>> rows = new ArrayList<>();

  /** Starts a row. */
  public Table row() {
    rows.add(new LinkedHashMap<>());
    return this;
  }

  /** Adds to the last row. The name is the JSON field, and in capitals the column's heading. */
  public Table put(String name, @Nullable Object value) {
    rows.get(rows.size() - 1).put(name, value);
    return this;
  }

  public void print(Terminal terminal, boolean asJson, String whenEmpty) {
    if (asJson) {
      terminal.say(Json.write(rows));
    } else {
      print(terminal, whenEmpty);
    }
  }

  public void print(Terminal terminal, String whenEmpty) {
    if (rows.isEmpty()) {
      terminal.say(whenEmpty);
    } else {
      printColumns(terminal);
    }
  }

  private void printColumns(Terminal terminal) {
    List<StringBuilder> lines =
        Stream.generate(StringBuilder::new).limit(rows.size() + 1L).toList();
    for (String name : rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList()) {
      List<String> cells = new ArrayList<>();
      rows.forEach(row -> cells.add(cell(row.get(name))));
      if (cells.stream().allMatch(String::isEmpty)) {
        continue;
      }
      cells.add(0, name.replaceAll("(?=[A-Z])", "-").toUpperCase(Locale.ROOT));
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      String format =
          rows.get(0).get(name) instanceof Number ? "%" + width + "s  " : "%-" + width + "s  ";
      for (int i = 0; i < cells.size(); i++) {
        lines.get(i).append(format.formatted(cells.get(i)));
      }
    }
    lines.forEach(line -> terminal.say(line.toString().stripTrailing()));
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Boolean flag) {
      return flag ? "yes" : "no";
    }
    return Text.printable(Text.cut(Objects.toString(value, ""), MAX_CELL));
  }
}
