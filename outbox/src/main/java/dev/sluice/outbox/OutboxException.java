package dev.sluice.outbox;

import dev.sluice.api.SluiceException;
import org.jspecify.annotations.Nullable;

/** The database has refused a statement of the outbox. The cause is its {@code SQLException}. */
public class OutboxException extends SluiceException {
  /** Creates the exception and keeps the error behind it. */
  public OutboxException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
