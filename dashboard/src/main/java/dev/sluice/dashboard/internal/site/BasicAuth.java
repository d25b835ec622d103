package dev.sluice.dashboard.internal.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.dashboard.Authenticator;
import io.javalin.http.Context;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Optional;

/** HTTP Basic authentication for one user. */
public final class BasicAuth implements Authenticator {
  private static final String SCHEME = "Basic ";

  private final String user;
  private final byte[] expected;

  /** Rejects a name or password that can't be sent. */
  public BasicAuth(String user, String password) {
    if (user.isEmpty() || user.contains(":")) {
      throw new IllegalArgumentException(
          "The dashboard's user name can't be empty or hold a colon");
    }
    if (password.isEmpty()) {
      throw new IllegalArgumentException("The dashboard's password can't be empty");
    }
    this.user = user;
    this.expected = Base64.getEncoder().encode((user + ":" + password).getBytes(UTF_8));
  }

  @Override
  public Optional<String> authenticate(Context request) {
    String header = requireNonNullElse(request.header("Authorization"), "");
    if (header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && MessageDigest.isEqual(
            header.substring(SCHEME.length()).strip().getBytes(UTF_8), expected)) {
      return Optional.of(user);
    }
    request.header("WWW-Authenticate", "Basic realm=\"Sluice\", charset=\"UTF-8\"");
    return Optional.empty();
  }
}
