package dev.sluice.cli.work;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Passes on one stream of one program, a whole line at a time, and remembers how it ended. */
final class OutputCopier {
  private static final int CHUNK_BYTES = 8192;
  // To bound memory, a longer line goes in parts.
  private static final int MAX_LINE_BYTES = 16 << 20;
  // With the exit code or the timeout before it, this fits in what is stored of an error.
  private static final int TAIL_BYTES = 900;

  private final Terminal terminal;
  private final Terminal.Channel target;
  private final @Nullable ResultBuffer result;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicReference<byte[]> tail = new AtomicReference<>(new byte[0]);
  private volatile boolean waitingForInput;
  private volatile @Nullable IOException failure;

  /** With a buffer, it also keeps the stream there, and passes on no more than fits. */
  OutputCopier(Terminal terminal, Terminal.Channel target, @Nullable ResultBuffer result) {
    this.result = result;
    this.terminal = terminal;
    this.target = target;
  }

  /** Copies until the source ends. */
  void copy(InputStream source) {
    byte[] chunk = new byte[CHUNK_BYTES];
    try (source) {
      for (int count = read(source, chunk); count > 0; count = read(source, chunk)) {
        keepTail(chunk, count);
        if (result == null || result.add(chunk, count)) {
          passOn(chunk, count);
        }
      }
      finishLine();
    } catch (IOException e) {
      failure = e;
    } finally {
      ended.countDown();
    }
  }

  /** Returns whether the source has ended and all of it has been written. */
  boolean awaitEnd(Duration time) throws InterruptedException {
    return ended.await(time.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Whether it has nothing to write at the moment. */
  boolean isIdle() {
    return waitingForInput || ended.getCount() == 0;
  }

  void throwIfFailed() throws IOException {
    IOException error = failure;
    if (error != null) {
      throw error;
    }
  }

  /** The last bytes so far, as text. */
  String tail() {
    return new String(requireNonNull(tail.get()), UTF_8).strip();
  }

  /** Writes a last line that has no line end, and gives it one. */
  synchronized void finishLine() throws IOException {
    if (pending.size() > 0) {
      pending.write('\n');
      writePending();
    }
  }

  private int read(InputStream source, byte[] chunk) throws IOException {
    waitingForInput = true;
    try {
      return source.read(chunk);
    } finally {
      waitingForInput = false;
    }
  }

  private synchronized void passOn(byte[] chunk, int count) throws IOException {
    int whole = count;
    while (whole > 0 && chunk[whole - 1] != '\n') {
      whole--;
    }
    pending.write(chunk, 0, whole);
    if (whole > 0 || pending.size() > MAX_LINE_BYTES) {
      writePending();
    }
    pending.write(chunk, whole, count - whole);
  }

  private void writePending() throws IOException {
    terminal.write(target, pending.toByteArray());
    pending.reset();
  }

  private void keepTail(byte[] chunk, int count) {
    byte[] before = requireNonNull(tail.get());
    byte[] all =
        ByteBuffer.allocate(before.length + count).put(before).put(chunk, 0, count).array();
    int start = Math.max(0, all.length - TAIL_BYTES);
    while (start > 0 && start < all.length && (all[start] & 0xC0) == 0x80) {
      start++; // The tail must not begin in the middle of a character.
    }
    tail.set(Arrays.copyOfRange(all, start, all.length));
  }
}
