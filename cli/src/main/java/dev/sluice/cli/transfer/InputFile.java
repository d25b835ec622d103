package dev.sluice.cli.transfer;

import dev.sluice.cli.terminal.CommandException;
import dev.sluice.cli.terminal.Terminal;
import dev.sluice.cli.terminal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Input that can be read twice: once to check it, and once to use it. A pipe is first copied to a
 * temporary file.
 */
final class InputFile implements AutoCloseable {
  /** Stands for standard input, or standard output. */
  static final Path STANDARD = Path.of("-");

  private final Path path;
  private final boolean temporary;

  private InputFile(Path path, boolean temporary) {
    this.path = path;
    this.temporary = temporary;
  }

  static InputFile of(Path file, Terminal terminal) throws IOException {
    if (!file.equals(STANDARD) && Files.isRegularFile(file)) {
      return new InputFile(file, false);
    }
    try (InputStream in = stream(file, terminal)) {
      Path copy = Files.createTempFile("sluice-", ".input");
      copy.toFile().deleteOnExit();
      try (OutputStream out = Files.newOutputStream(copy)) {
        in.transferTo(out);
      }
      return new InputFile(copy, true);
    }
  }

  /** A file, or standard input for {@code -}, to read once. */
  static InputStream stream(Path file, Terminal terminal) throws IOException {
    if (file.equals(STANDARD)) {
      return terminal.in();
    }
    if (Files.isDirectory(file)) {
      throw new CommandException(
          Text.quote(file.toString()) + " is a directory: name a file, or - for standard input");
    }
    return Files.newInputStream(file);
  }

  Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    if (temporary) {
      Files.deleteIfExists(path);
    }
  }
}
