package dev.sluice.dashboard.internal.site;

import io.javalin.Javalin;
import io.javalin.http.servlet.JavalinServlet;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The site as a servlet, which runs in any container. */
public final class SiteServlet extends HttpServlet {
  private static final String FAILURE = SiteServlet.class.getName() + ".failure";

  private final JavalinServlet routes;

  /** Takes every request at and below the site's prefix. */
  public SiteServlet(Site site) {
    // Javalin's own javalinServlet() can give one that runs only in its Jetty.
    this.routes =
        new JavalinServlet(
            Javalin.create(
                    config -> {
                      config.startup.startupWatcherEnabled = false;
                      site.addTo(config, site.prefix());
                    })
                .unsafe);
  }

  /** Has the connection broken when the request ends. Returns false if no such servlet has it. */
  static boolean breakOff(ServletRequest request, Exception cause) {
    if (request.getAttribute(FAILURE) instanceof Failure failure) {
      failure.cause = cause;
      return true;
    }
    return false;
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Failure failure = new Failure();
    request.setAttribute(FAILURE, failure);
    routes.handle(request, response);
    if (failure.cause != null) {
      // A container breaks the connection when a servlet throws after its answer has begun.
      throw new IOException("The answer is not whole", failure.cause);
    }
  }

  private static final class Failure {
    @Nullable Exception cause;
  }
}
