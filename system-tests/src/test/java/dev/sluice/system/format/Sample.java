package dev.sluice.system.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import redis.clients.jedis.Jedis;

/** A format's stored sample: exports, and in {@code redis.txt} commands for {@code redis-cli}. */
record Sample(int format) {
  private static final Pattern WORD = Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"|(\\S+)");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:x(..)|(.))");

  Path file(String name) {
    try {
      return Path.of(Sample.class.getResource(format + "/" + name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  void loadInto(RedisServer server) throws IOException {
    try (Jedis jedis = new Jedis(URI.create(server.url()), 30_000)) {
      for (String line : Files.readAllLines(file("redis.txt"))) {
        List<byte[]> words =
            WORD.matcher(line)
                .results()
                .map(word -> bytes(word.group(word.group(1) == null ? 2 : 1)))
                .toList();
        jedis.sendCommand(
            () -> words.get(0), words.subList(1, words.size()).toArray(byte[][]::new));
      }
    }
  }

  private static byte[] bytes(String word) {
    return ESCAPE
        .matcher(word)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : Character.toString(Integer.parseInt(escape.group(1), 16))))
        .getBytes(ISO_8859_1);
  }
}
