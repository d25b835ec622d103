package dev.sluice.core.internal.link.transport;

import dev.sluice.api.SluiceException;

/** A script found its queue gone, after a removal or a restart with no data, and did nothing. */
public final class UnregisteredException extends SluiceException {
  UnregisteredException() {
    super("The queue was removed while it was in use: try again");
  }
}
