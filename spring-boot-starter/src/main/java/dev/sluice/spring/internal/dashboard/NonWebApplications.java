package dev.sluice.spring.internal.dashboard;

import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.context.event.ApplicationStartingEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.util.ClassUtils;

/**
 * Keeps an application from being taken for a web server just because the dashboard has brought the
 * servlet API. The property {@code spring.main.web-application-type} still has the last word.
 */
public final class NonWebApplications implements ApplicationListener<ApplicationStartingEvent> {
  /** The dashboard brings none of these, and an application that serves servlets has one. */
  private static final List<String> SIGNS_OF_A_WEB_APPLICATION =
      List.of(
          "org.springframework.web.servlet.DispatcherServlet",
          "org.glassfish.jersey.servlet.ServletContainer",
          "org.apache.catalina.startup.Tomcat",
          "org.eclipse.jetty.ee10.webapp.WebAppContext",
          "org.eclipse.jetty.ee11.webapp.WebAppContext",
          "io.undertow.Undertow");

  @Override
  public void onApplicationEvent(ApplicationStartingEvent event) {
    SpringApplication application = event.getSpringApplication();
    ClassLoader loader = application.getClassLoader();
    if (application.getWebApplicationType() == WebApplicationType.SERVLET
        && ClassUtils.isPresent(DashboardConfiguration.DASHBOARD, loader)
        && SIGNS_OF_A_WEB_APPLICATION.stream()
            .noneMatch(name -> ClassUtils.isPresent(name, loader))) {
      application.setWebApplicationType(WebApplicationType.NONE);
    }
  }
}
