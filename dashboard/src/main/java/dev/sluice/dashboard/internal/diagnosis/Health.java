package dev.sluice.dashboard.internal.diagnosis;

import java.util.Locale;

/** How urgently something needs a person, the worst first. */
public enum Health {
  /** Work is not being done. */
  CRITICAL,
  /** Someone should look. */
  WARNING,
  /** Worth knowing, and probably meant. */
  NOTICE,
  /** Nothing is wrong. */
  FINE;

  /** Whether it needs a person. */
  public boolean isTrouble() {
    return this == CRITICAL || this == WARNING;
  }

  /** The name in JSON and in style sheets. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
