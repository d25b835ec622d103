package dev.sluice.dashboard;

import io.javalin.http.Context;
import java.util.Optional;

/** An application's own sign-in. Only {@code /healthz} and the static files go without it. */
@FunctionalInterface
public interface Authenticator {
  /**
   * Says who makes a request, by the name to put in the audit trail.
   *
   * @return empty to refuse it: with 401, unless this method has set a redirect or another status
   * @throws io.javalin.http.HttpResponseException to refuse it with that status and message
   */
  Optional<String> authenticate(Context request);
}
