package dev.sluice.cli.transfer;

import dev.sluice.cli.terminal.Text;
import java.util.Locale;

/** Times a transfer, from when it is created. */
final class Stopwatch {
  private final long startedAt = System.nanoTime();

  /** Such as "Sent 600000 lines in 4.2s". */
  String summary(String verb, long count, String noun) {
    double seconds = (System.nanoTime() - startedAt) / 1e9;
    return String.format(Locale.ROOT, "%s %s in %.1fs", verb, Text.count(count, noun), seconds);
  }
}
