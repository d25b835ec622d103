package dev.sluice.dashboard.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.sluice.dashboard.internal.Json;
import io.javalin.http.Context;
import java.io.IOException;
import java.util.List;

/**
 * One request that has passed the guard.
 *
 * @param user who makes it
 * @param name the queue or file that its path names; empty if none
 * @param access what its user may do
 */
public record Request(Context http, Urls urls, String user, String name, Access access) {
  /** A query parameter; empty if it is absent. */
  public String query(String parameter) {
    return requireNonNullElse(http.queryParam(parameter), "");
  }

  /** Refuses what {@link #query} would pass over: a misspelt filter must not select every item. */
  public void checkQuery(List<String> parameters) {
    http.queryParamMap()
        .forEach(
            (parameter, values) -> {
              if (parameter.isEmpty()) {
                return; // A stray "&".
              }
              if (!parameters.contains(parameter)) {
                throw HttpError.unknown("parameter", parameter, parameters);
              }
              if (values.size() != 1) {
                throw HttpError.badRequest(
                    "\"" + parameter + "\" must have one value, percent-encoded");
              }
            });
  }

  /** A query parameter from 1 to {@code most}. */
  public int number(String parameter, int otherwise, int most) {
    String text = query(parameter);
    if (text.isEmpty()) {
      return otherwise;
    }
    int value = text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
    if (value < 1 || value > most) {
      throw HttpError.badRequest(
          "\"%s\" must be a number from 1 to %d, not \"%s\"".formatted(parameter, most, text));
    }
    return value;
  }

  /** Whether an open page is updating itself, so that an answer from a moment ago will do. */
  public boolean isPoll() {
    return http.header("Sluice-Poll") != null;
  }

  /** Reads the JSON body, which may have only these fields. */
  public Body body(String... fields) throws IOException {
    return body(List.of(fields));
  }

  /** The same, with the fields in a list. */
  public Body body(List<String> fields) throws IOException {
    return Body.read(http.req().getInputStream(), fields);
  }

  /** A query parameter that must be there. */
  public String required(String parameter) {
    if (query(parameter).isEmpty()) {
      throw HttpError.badRequest("This address needs ?" + parameter + "=");
    }
    return query(parameter);
  }

  /** Answers with a value as JSON. */
  public void json(Object value) {
    http.contentType("application/json").result(Json.write(value).getBytes(UTF_8));
  }

  /** Answers with a page. */
  public void html(String page) {
    http.contentType("text/html; charset=utf-8").result(page.getBytes(UTF_8));
  }

  /** Makes the answer a download. */
  public void attachment(String fileName, String type) {
    http.contentType(type)
        .header(
            "Content-Disposition",
            "attachment; filename*=UTF-8''" + Urls.encode(fileName.replaceAll("[/\\\\]", "_")));
  }
}
