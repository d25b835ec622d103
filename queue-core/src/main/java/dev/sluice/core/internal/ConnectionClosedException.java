package dev.sluice.core.internal;

/** A call was made on a connection that its owner has closed. */
public final class ConnectionClosedException extends IllegalStateException {
  /** Makes the exception, whose message is always the same. */
  public ConnectionClosedException() {
    super("The Redis connection is closed");
  }
}
