package dev.sluice.cli.action;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Text;
import dev.sluice.core.internal.text.LineReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file whose first line is a password. */
public final class PasswordFile {
  private PasswordFile() {}

  public static String read(Path file) throws IOException {
    try (LineReader lines = new LineReader(Files.newInputStream(file), UTF_8, 4096)) {
      byte[] line = lines.next();
      if (line == null) {
        throw new CommandException(
            "The password file " + Text.quote(file.toString()) + " is empty");
      }
      return new String(line, UTF_8);
    }
  }
}
