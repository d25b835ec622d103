package dev.sluice.cli.action;

import java.io.IOException;

/**
 * A subcommand. Returning means done, an {@link IllegalArgumentException} wrong usage, and any
 * other exception failure.
 */
public interface Action {
  void run() throws IOException;
}
