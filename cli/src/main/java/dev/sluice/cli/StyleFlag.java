package dev.sluice.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of every command that can create a queue. */
final class StyleFlag {
  @Option(
      names = "--style",
      paramLabel = "STYLE",
      completionCandidates = Candidates.Styles.class,
      description =
          "For a new queue: reliable (the default), fifo, lifo, durable, delayed or block.")
  @Nullable String name;
}
