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
        if (file.equals(STANDARD) && terminal.isTty(Terminal.Channel.IN)) {
          in.transferTo(out); // A line of progress would overwrite what is being typed.
        } else {
          copyWithProgress(in, out, terminal);
        }
      }
      return new InputFile(copy, true);
    }
  }

  /** A file, or standard input for {@code -}, to read once. */
  static InputStream stream(Path file, Terminal terminal) throws IOException {
    if (file.equals(STANDARD)) {
      if (terminal.isTty(Terminal.Channel.IN)) {
        terminal.tell("Reading what you type. Ctrl-D on an empty line ends it.");
      }
      return terminal.in();
    }
    if (Files.isDirectory(file)) {
      throw new CommandException(
          Text.quote(file.toString()) + " is a directory: name a file, or - for standard input");
    }
    return Files.newInputStream(file);
  }

  /** Its name in a sentence. */
  static String describe(Path file) {
    return file.equals(STANDARD) ? "standard input" : Text.quote(file.toString());
  }

  private static void copyWithProgress(InputStream in, OutputStream out, Terminal terminal)
      throws IOException {
    byte[] chunk = new byte[64 << 10];
    long bytes = 0;
    terminal.progress("Waiting for the input");
    for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
      out.write(chunk, 0, count);
      bytes += count;
      terminal.progress("Read " + (bytes >> 20) + " MiB, waiting for the end of the input");
    }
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
