package dev.sluice.core;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Gives the credentials for each new connection, for passwords that change and tokens that expire.
 * It is called from several threads, and a call to Redis waits for it, so keep a token until it
 * nears its end.
 */
@FunctionalInterface
public interface CredentialsSupplier {
  /**
   * The credentials that are valid now.
   *
   * @throws Exception if there are none to be had, which counts as Redis being away
   */
  Credentials get() throws Exception;

  /** Reads the password from a UTF-8 file each time, without the line break at its end. */
  static CredentialsSupplier passwordFile(Path file) {
    requireNonNull(file, "file");
    return () -> {
      String password = Files.readString(file).replaceFirst("[\\r\\n]+\\z", "");
      if (password.isEmpty()) {
        throw new IOException("The password file " + file + " is empty");
      }
      return Credentials.password(password);
    };
  }
}
