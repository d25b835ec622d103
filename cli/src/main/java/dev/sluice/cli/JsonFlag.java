package dev.sluice.cli;

import picocli.CommandLine.Option;

/** The flag of every command that prints a table. */
final class JsonFlag {
  @Option(names = "--json", description = "Print JSON, with the fields of the HTTP API.")
  boolean on;
}
