package dev.sluice.dashboard.internal.site;

import static java.util.Objects.requireNonNullElse;

import dev.sluice.dashboard.Authenticator;
import dev.sluice.dashboard.internal.web.HttpError;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether a request may go on, by its host, its user and its origin. */
public final class Guard {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1]");
  private static final Pattern IP_ADDRESS =
      Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

  private final Set<String> hosts;
  private final boolean loopback;
  private final @Nullable Authenticator authenticator;
  private final Predicate<Context> readOnly;

  /** Takes the allowed host names, whether the server is on loopback, and who may do what. */
  public Guard(
      Set<String> hosts,
      boolean loopback,
      @Nullable Authenticator authenticator,
      Predicate<Context> readOnly) {
    this.hosts = Set.copyOf(hosts);
    this.loopback = loopback;
    this.authenticator = authenticator;
    this.readOnly = readOnly;
  }

  /** The name in lower case, without a port. */
  public static String hostName(String hostAndPort) {
    return hostAndPort.strip().toLowerCase(Locale.ROOT).replaceFirst(":\\d*$", "");
  }

  /** Stops DNS rebinding, which needs a name: no foreign site can be served from our IP address. */
  public void checkHost(Context http) {
    String name = hostName(requireNonNullElse(http.header("Host"), ""));
    if (!hosts.contains(name)
        && !hosts.contains("*")
        && !LOOPBACK.matcher(name).matches()
        && (loopback || !IP_ADDRESS.matcher(name).matches())) {
      throw new HttpError(
          403, "The host \"" + name + "\" is not one of the dashboard's allowed hosts");
    }
  }

  /** The user's name, or empty if the authenticator refuses the request. */
  public Optional<String> identify(Context http) {
    if (authenticator == null) {
      return Optional.of(http.req().getRemoteAddr());
    }
    try {
      return authenticator.authenticate(http);
    } catch (HttpResponseException refusal) {
      throw new HttpError(refusal.getStatus(), String.valueOf(refusal.getMessage()));
    }
  }

  boolean mayWrite(Context http) {
    return !readOnly.test(http);
  }

  void checkWrite(Context http) {
    if (!isSameOrigin(http)) {
      throw new HttpError(403, "A page from another origin can't change queues");
    }
    if (!mayWrite(http)) {
      throw new HttpError(403, "The dashboard is read-only");
    }
  }

  // A browser sends at least one of these headers with a write, and no page can forge them.
  private boolean isSameOrigin(Context http) {
    String site = http.header("Sec-Fetch-Site");
    if (site != null) {
      return site.equals("same-origin");
    }
    String origin = http.header("Origin");
    if (origin == null) {
      return true;
    }
    String authority = origin.replaceFirst("^https?://", "");
    return authority.equalsIgnoreCase(http.header("Host"))
        || authority.equalsIgnoreCase(http.header("X-Forwarded-Host"));
  }
}
