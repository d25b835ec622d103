package dev.sluice.cli.work;

import dev.sluice.core.spi.Outcome;
import java.io.ByteArrayOutputStream;

/** A program's output, for as long as it fits in a job's result. */
final class ResultBuffer {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private boolean isTooLarge;

  /** Returns whether all the output so far fits. */
  synchronized boolean add(byte[] chunk, int count) {
    isTooLarge |= bytes.size() + count > Outcome.MAX_RESULT_BYTES;
    if (!isTooLarge) {
      bytes.write(chunk, 0, count);
    }
    return !isTooLarge;
  }

  synchronized boolean isTooLarge() {
    return isTooLarge;
  }

  synchronized byte[] bytes() {
    return bytes.toByteArray();
  }
}
