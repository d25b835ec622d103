package dev.sluice.core.internal.link.connection;

import org.jspecify.annotations.Nullable;

/** A user and a password, of which either may be missing. */
public record Login(@Nullable String user, @Nullable String password) {
  /** Leaves out the password. */
  @Override
  public String toString() {
    return "Login[user=" + user + "]";
  }
}
