package com.example.shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.regex.Pattern;

/** Someone who calls the shop over HTTP, and keeps its cookies. */
final class Visitor {
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .cookieHandler(new CookieManager())
          .build();
  private final String origin;

  Visitor(String origin) {
    this.origin = origin;
  }

  Visitor signIn(String user) {
    String form =
        "username=%s&password=%s&_csrf=%s"
            .formatted(user, ShopTestBase.PASSWORD, URLEncoder.encode(formToken(), UTF_8));
    post("/login", form, "Content-Type", "application/x-www-form-urlencoded");
    return this;
  }

  /** The CSRF token that the shop's own forms hold. */
  String formToken() {
    return find("name=\"_csrf\"[^>]* value=\"([^\"]+)", get("/login").body());
  }

  /** The header that the dashboard's pages send with an action. */
  String[] dashboardToken(String page) {
    return new String[] {"Sluice-Csrf", find("Sluice-Csrf&quot;:&quot;([^&]+)", get(page).body())};
  }

  HttpResponse<String> get(String path) {
    return send(HttpRequest.newBuilder(URI.create(origin + path)));
  }

  /** Single quotes in the body stand for double ones. Headers are names and values in turn. */
  HttpResponse<String> post(String path, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(origin + path))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    for (int i = 0; i < headers.length; i += 2) {
      request.setHeader(headers[i], headers[i + 1]);
    }
    return send(request);
  }

  private static String find(String pattern, String page) {
    return Pattern.compile(pattern)
        .matcher(page)
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError(page))
        .group(1);
  }

  private HttpResponse<String> send(HttpRequest.Builder request) {
    try {
      return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError(e);
    }
  }
}
