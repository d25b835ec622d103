package dev.sluice.core.internal.link;

import dev.sluice.api.SluiceException;
import dev.sluice.core.internal.ConnectionClosedException;
import org.jspecify.annotations.Nullable;

/** Makes and remakes the exceptions that callers see. */
public final class Errors {
  private Errors() {}

  /** The error for a call on a closed connection. */
  public static IllegalStateException closed() {
    return new ConnectionClosedException();
  }

  /** The same kind of exception with another message. */
  public static SluiceException reworded(SluiceException error, @Nullable String message) {
    try {
      return error
          .getClass()
          .getConstructor(String.class, Throwable.class)
          .newInstance(message, error.getCause());
    } catch (ReflectiveOperationException e) {
      return error;
    }
  }

  /** An exception from another thread, fit to be thrown on this one. */
  public static RuntimeException rethrown(Throwable error) {
    if (error instanceof Error fatal) {
      throw fatal;
    }
    if (error instanceof SluiceException ours) {
      return reworded(ours, ours.getMessage());
    }
    return error instanceof RuntimeException unchecked
        ? unchecked
        : new SluiceException(error.toString(), error);
  }
}
