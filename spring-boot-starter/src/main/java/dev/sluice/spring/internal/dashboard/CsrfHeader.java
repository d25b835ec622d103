package dev.sluice.spring.internal.dashboard;

import io.javalin.http.Context;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.util.ClassUtils;

/**
 * Carries Spring Security's CSRF token from a page to its actions, and shows it to Spring Security
 * as a form's field. Its own header won't do: with {@code csrf.spa()} that must hold the raw token,
 * and otherwise the masked one that a page is given. A form's field always holds the latter.
 */
final class CsrfHeader extends HttpFilter {
  static final boolean HAS_SPRING_SECURITY =
      ClassUtils.isPresent(
          "org.springframework.security.web.csrf.CsrfToken", CsrfHeader.class.getClassLoader());

  private static final String HEADER = "Sluice-Csrf";

  static Map<String, String> forPage(Context request) {
    return HAS_SPRING_SECURITY
            && request.req().getAttribute(CsrfToken.class.getName()) instanceof CsrfToken token
        ? Map.of(HEADER, token.getParameterName() + "=" + token.getToken())
        : Map.of();
  }

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    String field = request.getHeader(HEADER);
    chain.doFilter(field == null ? request : new WithField(request, field), response);
  }

  private static final class WithField extends HttpServletRequestWrapper {
    private final String field;

    WithField(HttpServletRequest request, String field) {
      super(request);
      this.field = field;
    }

    @Override
    public @Nullable String getParameter(String name) {
      return field.startsWith(name + "=")
          ? field.substring(name.length() + 1)
          : super.getParameter(name);
    }
  }
}
