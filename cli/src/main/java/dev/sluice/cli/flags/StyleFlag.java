package dev.sluice.cli.flags;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of every command that can create a queue. */
public final class StyleFlag {
  @Option(
      names = "--style",
      paramLabel = "STYLE",
      completionCandidates = Candidates.Styles.class,
      description =
          "For a new queue: reliable (the default), fifo, lifo, durable, delayed or block.")
  public @Nullable String name;
}
