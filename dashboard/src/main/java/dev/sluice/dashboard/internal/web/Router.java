package dev.sluice.dashboard.internal.web;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the handler for a path as it was sent. Routing before decoding keeps a slash in a queue's
 * name apart from those in the path, whatever server the dashboard is mounted in.
 */
public final class Router {
  /** What answers a route. */
  public interface Endpoint {
    /** Answers one request. */
    void handle(Request request) throws IOException;
  }

  /** A route with the still encoded name that stood in its {@code {name}}, if it has one. */
  public record Match(Endpoint endpoint, String segment) {}

  private record Route(boolean write, Pattern path, Endpoint endpoint) {}

  private final List<Route> routes = new ArrayList<>();

  /** For pages, files and probes, which ignore a parameter that they don't know. */
  public void get(String path, Endpoint endpoint) {
    add(false, path, endpoint);
  }

  /** A GET of the API, which takes only these parameters. */
  public void api(String path, List<String> parameters, Endpoint endpoint) {
    get(
        path,
        request -> {
          request.checkQuery(parameters);
          endpoint.handle(request);
        });
  }

  /** The same, serving what the function returns as JSON. */
  public void json(String path, List<String> parameters, Function<Request, Object> read) {
    api(path, parameters, request -> request.json(read.apply(request)));
  }

  /** A JSON route that takes no parameters. */
  public void json(String path, Function<Request, Object> read) {
    json(path, List.of(), read);
  }

  /** An action. */
  public void post(String path, Endpoint endpoint) {
    add(true, path, endpoint);
  }

  /** Whether any route has this path. */
  public boolean knows(String path) {
    return routes.stream().anyMatch(route -> route.path().matcher(path).matches());
  }

  /** The route for a request, or an error of 404 or 405. */
  public Match find(boolean write, String path) {
    for (Route route : routes) {
      Matcher matcher = route.path().matcher(path);
      if (route.write() == write && matcher.matches()) {
        return new Match(route.endpoint(), matcher.groupCount() == 0 ? "" : matcher.group(1));
      }
    }
    throw knows(path)
        ? new HttpError(405, "This address takes " + (write ? "GET" : "POST"))
        : new HttpError(404, "There is nothing at this address");
  }

  private void add(boolean write, String path, Endpoint endpoint) {
    routes.add(
        new Route(write, Pattern.compile(path.replace("{name}", "([^/]+)") + "/?"), endpoint));
  }
}
