package dev.sluice.core.spi;

import java.util.Optional;

/**
 * A setting that this process stored in a queue, such as a schedule, as it was last seen. See
 * {@link QueueContext#remember}.
 */
public interface Declaration {
  /** Reads it as it is now, since an operator may have changed it. Empty if it has been removed. */
  Optional<Declaration> reread();

  /** Stores it again unless the queue has one in its place, and returns whether it did. */
  boolean restore();
}
