package dev.sluice.core.internal.link;

import dev.sluice.core.spi.Call;
import dev.sluice.core.spi.Ids;

/** Numbers the calls of one caller, who makes one at a time. */
public final class CallSequence {
  private final String id = Ids.next();
  private long number;

  /** The identity of the next call. */
  public Call next() {
    return new Call(id, ++number);
  }
}
