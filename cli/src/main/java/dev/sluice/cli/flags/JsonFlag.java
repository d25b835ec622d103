package dev.sluice.cli.flags;

import picocli.CommandLine.Option;

/** The flag of every command that prints a table. */
public final class JsonFlag {
  @Option(names = "--json", description = "Print JSON, with the fields of the HTTP API.")
  public boolean on;
}
