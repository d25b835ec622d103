package dev.sluice.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.dashboard.internal.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;

/** Talks to a dashboard as a script or a browser would. Headers are names and values in turn. */
record Client(String origin) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  record Answer(HttpResponse<byte[]> response) {
    int status() {
      return response.statusCode();
    }

    String text() {
      return new String(response.body(), UTF_8);
    }

    String header(String name) {
      return response.headers().firstValue(name).orElse("");
    }

    JsonNode json() {
      assertThat(status()).as(text()).isEqualTo(200);
      return parse();
    }

    long changed() {
      return json().get("changed").asLong();
    }

    Document page() {
      assertThat(status()).as(text()).isEqualTo(200);
      return Jsoup.parse(text());
    }

    void failsWith(int status, String words) {
      assertThat(status()).as(text()).isEqualTo(status);
      assertThat(parse().get("error").asText()).contains(words);
    }

    private JsonNode parse() {
      try {
        return Json.MAPPER.readTree(response.body());
      } catch (IOException e) {
        throw new AssertionError("Not JSON: " + text(), e);
      }
    }
  }

  static Client on(int port) {
    return new Client("http://127.0.0.1:" + port);
  }

  Answer get(String path, String... headers) {
    return send("GET", path, new byte[0], headers);
  }

  /** Single quotes in the body stand for double ones. */
  Answer post(String path, String body, String... headers) {
    return send("POST", path, body.replace('\'', '"').getBytes(UTF_8), headers);
  }

  /** Sends what a page's button would. */
  Answer press(Element button) {
    return send("POST", button.attr("data-post"), button.attr("data-body").getBytes(UTF_8));
  }

  Answer send(String method, String path, byte[] body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(origin + path))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    for (int i = 0; i < headers.length; i += 2) {
      request.header(headers[i], headers[i + 1]);
    }
    try {
      return new Answer(HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError(e);
    }
  }

  /** The JDK's client won't set the Host header. */
  int statusWithHost(String host) throws IOException {
    try (Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create(origin).getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET /api/queues HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n")
                  .getBytes(UTF_8));
      return Integer.parseInt(
          new String(socket.getInputStream().readAllBytes(), UTF_8).substring(9, 12));
    }
  }
}
