package dev.sluice.list.internal;

import dev.sluice.api.internal.Checks;
import dev.sluice.core.spi.QueueContext;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import redis.clients.jedis.util.JedisClusterCRC16;

/**
 * A second list that one script can use together with a queue's own.
 *
 * @param name its name, without the namespace
 * @param key its key
 * @param metaKey where its consumers say that they sleep, if it is a queue
 */
public record OtherList(String name, String key, String metaKey) {
  private static final Pattern COMPANION = Pattern.compile("\\{([^{}]+)}(:[^{}]+)");

  /**
   * Checks a name, which is a plain one or has the form {@code {queue}:suffix}.
   *
   * @param role what the list is to the queue, for messages
   */
  public static OtherList of(QueueContext queue, String role, String name) {
    Matcher companion = COMPANION.matcher(Checks.label("The " + role, name));
    OtherList list;
    if (companion.matches()) {
      String key = "{" + queue.link().key(companion.group(1)) + "}" + companion.group(2);
      list = new OtherList(name, key, key + ":meta");
    } else {
      String key = queue.link().key(Checks.keyName("The " + role, name));
      list = new OtherList(name, key, "{" + key + "}:meta");
    }
    if (ownKeys(queue).anyMatch(list.key::equals)) {
      throw new IllegalArgumentException(
          "Queue \"%s\" can't be its own %s: name a list other than \"%s\""
              .formatted(queue.name(), role, name));
    }
    if (queue.link().isCluster()
        && JedisClusterCRC16.getSlot(list.key) != JedisClusterCRC16.getSlot(queue.key("meta"))) {
      throw new IllegalArgumentException(
          "On a Cluster, the %s must share the queue's slot, and \"%s\" does not: use a name like \"{%s}:list:other\""
              .formatted(role, name, queue.name()));
    }
    return list;
  }

  private static Stream<String> ownKeys(QueueContext queue) {
    return Stream.concat(
            Stream.of("meta", "receipts", "old_receipts"), queue.style().keys().keySet().stream())
        .map(queue::key);
  }
}
