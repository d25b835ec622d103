package dev.sluice.cli.work;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** One stream that many programs write to, a whole line at a time. */
final class SharedOutput {
  private static final int CHUNK_BYTES = 8192;
  private static final int MAX_LINE_BYTES = 16 << 20;
  // With the exit code before it, this fits in what is stored of an error.
  private static final int TAIL_BYTES = 900;

  private final OutputStream target;

  SharedOutput(OutputStream target) {
    this.target = target;
  }

  /**
   * Copies a program's output until it ends, finishes its last line, and returns its tail as text.
   * To bound memory, a line of over 16 MiB goes in parts.
   */
  String copy(InputStream source) throws IOException {
    ByteArrayOutputStream pending = new ByteArrayOutputStream();
    byte[] chunk = new byte[CHUNK_BYTES];
    byte[] tail = {};
    try (source) {
      for (int count = source.read(chunk); count > 0; count = source.read(chunk)) {
        int whole = count;
        while (whole > 0 && chunk[whole - 1] != '\n') {
          whole--;
        }
        pending.write(chunk, 0, whole);
        if (whole > 0 || pending.size() > MAX_LINE_BYTES) {
          drain(pending);
        }
        pending.write(chunk, whole, count - whole);
        tail = tailOf(tail, chunk, count);
      }
    }
    if (pending.size() > 0) {
      pending.write('\n');
      drain(pending);
    }
    return new String(tail, UTF_8).strip();
  }

  private synchronized void drain(ByteArrayOutputStream pending) throws IOException {
    pending.writeTo(target);
    pending.reset();
  }

  private static byte[] tailOf(byte[] before, byte[] chunk, int count) {
    byte[] all =
        ByteBuffer.allocate(before.length + count).put(before).put(chunk, 0, count).array();
    int start = Math.max(0, all.length - TAIL_BYTES);
    while (start > 0 && start < all.length && (all[start] & 0xC0) == 0x80) {
      start++; // Not from the middle of a character.
    }
    return Arrays.copyOfRange(all, start, all.length);
  }
}
