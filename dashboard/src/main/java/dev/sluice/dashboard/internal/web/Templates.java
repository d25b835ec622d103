package dev.sluice.dashboard.internal.web;

import dev.sluice.dashboard.internal.Json;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.thymeleaf.TemplateEngine;
import org.thymeleaf.context.Context;
import org.thymeleaf.templateresolver.ClassLoaderTemplateResolver;

/** Renders a page inside the layout, or alone when htmx asks for it. */
public final class Templates {
  /**
   * A page's content.
   *
   * @param section the part of the navigation that it belongs to
   * @param url where it updates itself from; empty for the address that it was opened at
   * @param live whether it does so unasked
   * @param model a record, whose fields the template reads as variables
   */
  public record View(
      String template, String section, String title, String url, boolean live, Object model) {}

  private record Failure(int status, String heading, String message) {}

  private final TemplateEngine engine = new TemplateEngine();
  private final Map<String, Object> constants;
  private final PollCache polls;

  /** Takes what is the same on every page. */
  public Templates(String namespace, Assets assets, PollCache polls) {
    ClassLoaderTemplateResolver resolver =
        new ClassLoaderTemplateResolver(Templates.class.getClassLoader());
    resolver.setPrefix("dev/sluice/dashboard/templates/");
    resolver.setSuffix(".html");
    resolver.setCharacterEncoding("UTF-8");
    engine.setTemplateResolver(resolver);
    this.constants = Map.of("namespace", namespace, "version", assets.version());
    this.polls = polls;
  }

  /** The endpoint that renders a page. */
  public Router.Endpoint page(Function<Request, View> page) {
    return request -> request.html(polls.get(request, () -> render(request, page.apply(request))));
  }

  /** The page for a failure. */
  public String error(Request request, HttpError error) {
    return render(
        request,
        new View(
            "error",
            "",
            error.title(),
            "",
            error.status() == 503,
            new Failure(error.status(), error.title(), String.valueOf(error.getMessage()))));
  }

  private String render(Request request, View view) {
    Context context = new Context(Locale.ROOT, Json.fields(view.model()));
    context.setVariables(constants);
    context.setVariables(
        Map.of(
            "base",
            request.urls().base(),
            "template",
            view.template(),
            "section",
            view.section(),
            "title",
            view.title(),
            "selfUrl",
            view.url(),
            "live",
            view.live()));
    context.setVariable("writable", request.access().writable());
    boolean alone = request.isUpdate();
    if (!alone) {
      // Only the layout may hold a user's token, since the rest is shared through the poll cache.
      context.setVariable("actionHeaders", Json.write(request.access().actionHeaders().get()));
    }
    return engine.process(alone ? view.template() : "layout", context);
  }
}
