package dev.sluice.core.internal.link.connection;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** A socket that shows for how long a write has made no progress. */
final class WatchedSocket extends Socket {
  /** Less than this, with nothing unanswered before it, always fits the system's send buffer. */
  private static final int LARGE_WRITE = 4096;

  private static final int SLICE = 1 << 16;

  private final Runnable onLargeWrite;
  private final Consumer<WatchedSocket> onClose;
  private volatile long sliceStarted;
  private volatile boolean writing;
  private volatile boolean timedOut;

  WatchedSocket(Runnable onLargeWrite, Consumer<WatchedSocket> onClose) {
    this.onLargeWrite = onLargeWrite;
    this.onClose = onClose;
  }

  boolean isWriting() {
    return writing;
  }

  void endStalledWrite(long timeoutNanos) {
    if (writing && System.nanoTime() - sliceStarted > timeoutNanos) {
      timedOut = true;
      close();
    }
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return new FilterOutputStream(super.getOutputStream()) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (length < LARGE_WRITE) {
          out.write(bytes, offset, length);
        } else {
          writeWatched(out, bytes, offset, length);
        }
      }
    };
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // The inherited one takes its lock.
  public void close() {
    onClose.accept(this);
    try {
      super.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(WatchedSocket.class).debug("Can't close a socket", e);
    }
  }

  /** In slices, so that a large payload on a slow link is not taken for a stall. */
  private void writeWatched(OutputStream out, byte[] bytes, int offset, int length)
      throws IOException {
    sliceStarted = System.nanoTime();
    writing = true;
    try {
      onLargeWrite.run();
      for (int written = 0; written < length; written += SLICE) {
        out.write(bytes, offset + written, Math.min(SLICE, length - written));
        sliceStarted = System.nanoTime();
      }
    } catch (IOException e) {
      throw timedOut ? new SocketTimeoutException("Write timed out") : e;
    } finally {
      writing = false;
    }
  }
}
