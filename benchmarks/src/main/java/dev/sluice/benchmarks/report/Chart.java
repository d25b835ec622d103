package dev.sluice.benchmarks.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** A bar chart in SVG. It brings its own background, so it reads on a light or a dark page. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int TOP = 48;
  private static final int ROW = 34;
  private static final int BAR_LEFT = 220;
  private static final int BAR_ROOM = 450;

  private Chart() {}

  static String of(Report report) {
    List<Figure> figures =
        report.figures().stream()
            .sorted(Comparator.comparingDouble(Figure::median).reversed())
            .toList();
    double scale = BAR_ROOM / figures.stream().mapToDouble(Figure::max).max().orElseThrow();
    String title = escape(report.title() + ", in " + figures.get(0).unit());
    StringBuilder bars = new StringBuilder();
    for (int i = 0; i < figures.size(); i++) {
      bars.append(bar(figures.get(i), TOP + i * ROW, scale));
    }
    int height = TOP + figures.size() * ROW + 30;
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img">
        <title>%3$s</title>
        <style>
        svg { --page: #ffffff; --ink: #1f2328; --ours: #0969da; --theirs: #afb8c1; font: 14px system-ui, sans-serif }
        @media (prefers-color-scheme: dark) {
          svg { --page: #0d1117; --ink: #e6edf3; --ours: #4493f8; --theirs: #59636e }
        }
        text { fill: var(--ink) } line { stroke: var(--ink) }
        .page { fill: var(--page) } .ours { fill: var(--ours) } .theirs { fill: var(--theirs) }
        </style>
        <rect class="page" width="%1$d" height="%2$d" rx="6"/>
        <text x="16" y="28" font-weight="600">%3$s</text>
        %4$s<text x="16" y="%5$d" font-size="12">Bars are medians. Lines span the slowest run to the fastest.</text>
        </svg>
        """,
        WIDTH,
        height,
        title,
        bars,
        height - 12);
  }

  private static String bar(Figure figure, int y, double scale) {
    return String.format(
        Locale.ROOT,
        """
        <g transform="translate(%d %d)">
          <text x="-10" y="17" text-anchor="end">%s</text>
          <rect class="%s" width="%.1f" height="24" rx="2"/>
          <line x1="%.1f" x2="%.1f" y1="12" y2="12"/>
          <text x="%.1f" y="17">%s</text>
        </g>
        """,
        BAR_LEFT,
        y,
        escape(figure.name()),
        figure.name().startsWith("Sluice") ? "ours" : "theirs",
        figure.median() * scale,
        figure.min() * scale,
        figure.max() * scale,
        figure.max() * scale + 8,
        Tables.number(figure.median()));
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
