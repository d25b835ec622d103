package dev.sluice.cli.flags;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.QueueOptions;
import dev.sluice.cli.terminal.CommandException;
import dev.sluice.core.internal.text.BadLineException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a file of lines is read. */
public final class FileFlags {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's encoding, where no byte-order mark gives it. Default: UTF-8.")
  public Charset encoding = UTF_8;

  @Option(
      names = "--max-payload",
      paramLabel = "SIZE",
      description = "The largest payload. Default: 16MiB.")
  @Nullable String maxPayload;

  public int maxPayloadBytes() {
    QueueOptions defaults = QueueOptions.defaults();
    return (maxPayload == null ? defaults : defaults.withMaxPayloadBytes(Values.size(maxPayload)))
        .maxPayloadBytes();
  }

  /** A fault in a file is a failure and not wrong usage. This adds the flag that helps. */
  public static CommandException refusal(IllegalArgumentException error, String outcome) {
    String wayOut = "";
    if (error instanceof BadLineException line) {
      wayOut =
          switch (line.fault()) {
            case ENCODING -> ": name the file's encoding, as in --encoding windows-1252";
            case SIZE -> ": --max-payload raises it";
            case CONTENT -> "";
          };
    }
    return new CommandException(error.getMessage() + wayOut + ". " + outcome, error);
  }
}
