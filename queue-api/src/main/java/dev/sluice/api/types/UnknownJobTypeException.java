package dev.sluice.api.types;

import dev.sluice.api.QueueOptions;
import dev.sluice.api.SluiceException;
import dev.sluice.api.internal.Checks;

/**
 * This process has no class or no handler for a job's type. When a codec or a handler throws it,
 * the job {@linkplain QueueOptions#withUnknownTypeWait waits} for a process that has.
 */
public final class UnknownJobTypeException extends SluiceException {
  /** Takes the type's name, which may be any text from a payload. */
  public UnknownJobTypeException(String type) {
    super("This worker does not know the job type \"" + printable(type) + "\"");
  }

  private static String printable(String type) {
    StringBuilder text = new StringBuilder();
    type.codePoints()
        .limit(Checks.MAX_NAME)
        .forEach(c -> text.appendCodePoint(Character.isISOControl(c) ? '?' : c));
    return text.toString();
  }
}
