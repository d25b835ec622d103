package dev.sluice.system.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** All of a Redis as the commands that make it again. A character stands for a byte throughout. */
final class RedisDump {
  private final Jedis jedis;
  private final StringBuilder out = new StringBuilder();

  private RedisDump(Jedis jedis) {
    this.jedis = jedis;
  }

  /** One command a line, quoted as {@code redis-cli} reads them. */
  static String of(Jedis jedis) {
    RedisDump dump = new RedisDump(jedis);
    dump.texts("KEYS", "*").stream().sorted().forEach(dump::key);
    return dump.out.toString();
  }

  private void key(String key) {
    switch ((String) call("TYPE", key)) {
      case "string" -> line("SET", key, call("GET", key));
      case "list" -> texts("LRANGE", key, "0", "-1").forEach(item -> line("RPUSH", key, item));
      case "set" -> texts("SMEMBERS", key).stream().sorted().forEach(id -> line("SADD", key, id));
      case "hash" -> pairs(call("HGETALL", key)).forEach((f, value) -> line("HSET", key, f, value));
      case "zset" ->
          texts("ZRANGE", key, "0", "-1")
              .forEach(member -> line("ZADD", key, score(key, member), member));
      case "stream" -> stream(key);
      default -> throw new IllegalStateException("Can't dump " + key);
    }
    long secondsLeft = (long) call("TTL", key);
    if (secondsLeft >= 0) {
      line("EXPIRE", key, secondsLeft);
    }
  }

  private String score(String key, String member) {
    return new BigDecimal(Double.parseDouble((String) call("ZSCORE", key, member))).toPlainString();
  }

  private void stream(String key) {
    for (Object entry : list(call("XRANGE", key, "-", "+"))) {
      Stream<Object> head = Stream.of("XADD", key, list(entry).get(0));
      line(Stream.concat(head, list(list(entry).get(1)).stream()).toArray());
    }
    Map<String, Object> stream = pairs(call("XINFO", "STREAM", key, "FULL", "COUNT", "0"));
    for (Object described : list(stream.get("groups"))) {
      Map<String, Object> group = pairs(described);
      Object name = group.get("name");
      line("XGROUP", "CREATE", key, name, group.get("last-delivered-id"), "MKSTREAM");
      for (Object entry : list(group.get("pending"))) {
        List<?> held = list(entry);
        line("XCLAIM", key, name, held.get(1), 0, held.get(0), "TIME", held.get(2), "FORCE");
      }
    }
    line("XSETID", key, stream.get("last-generated-id"));
  }

  private void line(Object... words) {
    out.append(
        Stream.of(words).map(word -> quote(word.toString())).collect(Collectors.joining(" ")));
    out.append('\n');
  }

  private static String quote(String word) {
    if (word.matches("[\\w{}:.-]+")) {
      return word;
    }
    return word.chars()
        .mapToObj(
            c ->
                c < ' ' || c > '~'
                    ? "\\x%02x".formatted(c)
                    : (c == '"' || c == '\\' ? "\\" : "") + (char) c)
        .collect(Collectors.joining("", "\"", "\""));
  }

  private List<String> texts(String command, String... words) {
    return list(call(command, words)).stream().map(String.class::cast).toList();
  }

  private Object call(String command, String... words) {
    byte[][] arguments =
        Stream.of(words).map(word -> word.getBytes(ISO_8859_1)).toArray(byte[][]::new);
    return decode(jedis.sendCommand(() -> command.getBytes(ISO_8859_1), arguments));
  }

  private static Object decode(Object reply) {
    if (reply instanceof List<?> parts) {
      List<Object> decoded = new ArrayList<>();
      parts.forEach(part -> decoded.add(decode(part)));
      return decoded;
    }
    return reply instanceof byte[] bytes ? new String(bytes, ISO_8859_1) : reply;
  }

  private static Map<String, Object> pairs(Object reply) {
    Map<String, Object> pairs = new TreeMap<>();
    for (int i = 0; i < list(reply).size(); i += 2) {
      pairs.put((String) list(reply).get(i), list(reply).get(i + 1));
    }
    return pairs;
  }

  private static List<?> list(Object reply) {
    return (List<?>) reply;
  }
}
