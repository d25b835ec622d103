package dev.sluice.spring.internal.dashboard;

import dev.sluice.dashboard.Authenticator;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.security.Principal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.security.core.Authentication;

/**
 * Lets in those whom Spring Security has signed in with one of the roles. It holds even if the
 * application's own rules leave the dashboard's path open.
 */
final class SignedInUsers implements Authenticator {
  private final List<String> roles;
  private final List<String> readOnlyRoles;

  SignedInUsers(List<String> roles, List<String> readOnlyRoles) {
    this.roles = roles;
    this.readOnlyRoles = readOnlyRoles;
  }

  @Override
  public Optional<String> authenticate(Context request) {
    Principal user = request.req().getUserPrincipal();
    if (user == null) {
      askToSignIn(request);
      return Optional.empty();
    }
    if (!mayWrite(request) && !hasAny(request, readOnlyRoles)) {
      throw new ForbiddenResponse(
          "The dashboard needs one of the roles "
              + Stream.concat(roles.stream(), readOnlyRoles.stream()).toList());
    }
    return Optional.of(user.getName());
  }

  boolean mayWrite(Context request) {
    return hasAny(request, roles);
  }

  private static boolean hasAny(Context request, List<String> wanted) {
    Principal user = request.req().getUserPrincipal();
    return user != null
        && wanted.stream()
            .anyMatch(
                role ->
                    role.equals("*")
                        || request.req().isUserInRole(role)
                        || hasAuthority(user, role));
  }

  private static boolean hasAuthority(Principal user, String authority) {
    return user instanceof Authentication signedIn
        && signedIn.getAuthorities().stream()
            .anyMatch(granted -> authority.equals(granted.getAuthority()));
  }

  /** Spring Security answers this with the application's own way to sign in. */
  private static void askToSignIn(Context request) {
    try {
      request.req().authenticate(request.res());
    } catch (IOException | ServletException noWayToSignIn) {
      request.status(401);
    }
  }
}
