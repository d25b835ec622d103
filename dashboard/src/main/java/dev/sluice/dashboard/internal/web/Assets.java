package dev.sluice.dashboard.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.dashboard.internal.Digest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The scripts and styles that pages load, all from the class path. */
public final class Assets {
  private static final List<String> OWN =
      List.of(
          "base.css",
          "parts.css",
          "icon.svg",
          "theme.js",
          "live.js",
          "steady.js",
          "morph.js",
          "confirm.js",
          "actions.js",
          "charts.js");
  private static final Map<String, String> TYPES =
      Map.of(
          "css",
          "text/css; charset=utf-8",
          "js",
          "text/javascript; charset=utf-8",
          "svg",
          "image/svg+xml");

  private final Map<String, byte[]> files = new TreeMap<>();
  private final String version;

  /** Reads all files into memory. */
  public Assets() {
    OWN.forEach(name -> files.put(name, read("dev/sluice/dashboard/assets/" + name)));
    files.put("htmx.js", fromWebJar("htmx.org", "htmx.min.js"));
    files.put("uplot.js", fromWebJar("uplot", "uPlot.iife.min.js"));
    files.put("uplot.css", fromWebJar("uplot", "uPlot.min.css"));
    version =
        Digest.of(
            files.values().stream().map(Digest::of).collect(Collectors.joining()).getBytes(UTF_8));
  }

  /** Changes with any file, so that browsers can keep them. */
  public String version() {
    return version;
  }

  /** Answers with the file that the request's path names. */
  public void serve(Request request) {
    String name = request.name();
    byte[] file = files.get(name);
    if (file == null) {
      throw new HttpError(404, "There is no such file");
    }
    request
        .http()
        .header(
            "Cache-Control",
            request.query("v").equals(version) ? "max-age=31536000, immutable" : "no-cache")
        .contentType(requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1))))
        .result(file);
  }

  // The application may have chosen another version of the WebJar.
  private static byte[] fromWebJar(String artifact, String file) {
    Properties pom = new Properties();
    try {
      pom.load(
          new ByteArrayInputStream(
              read("META-INF/maven/org.webjars.npm/" + artifact + "/pom.properties")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return read(
        "META-INF/resources/webjars/"
            + artifact
            + "/"
            + pom.getProperty("version")
            + "/dist/"
            + file);
  }

  private static byte[] read(String resource) {
    // The WebJars are other jars, where on a module path only the class loader looks.
    try (InputStream in = Assets.class.getClassLoader().getResourceAsStream(resource)) {
      if (in == null) {
        throw new IllegalStateException("The dashboard needs " + resource + " on the class path");
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
