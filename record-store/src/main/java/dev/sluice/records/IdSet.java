package dev.sluice.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Reads a set of ids in steps and sorts it here, since a sort in Redis would hold up all others.
 */
final class IdSet {
  private static final Script IDS = Script.load(IdSet.class, "ids");
  private static final String START = "0";

  /** The ids that a query selects, and the size of their set. */
  record Range(List<String> ids, long total) {}

  private final Link link;
  private final String key;
  private final Set<String> ids = new LinkedHashSet<>();
  private long total;

  private IdSet(Link link, String key) {
    this.link = link;
    this.key = key;
  }

  static Range read(Link link, String key, Query query) {
    long count = query.count < 0 ? Integer.MAX_VALUE : query.count;
    long enough =
        query.order == Query.Order.UNSORTED
            ? Math.min(query.offset, Integer.MAX_VALUE) + count
            : Long.MAX_VALUE;
    IdSet set = new IdSet(link, key);
    // A cursor means something else to another server, as after a failover or a slot's move.
    if (!set.scan(enough)) {
      set.scan(enough);
    }
    return new Range(set.inOrder(query.order).skip(query.offset).limit(count).toList(), set.total);
  }

  /** Makes one pass, and returns false if that found fewer ids than the set had throughout. */
  private boolean scan(long enough) {
    long smallest = enough;
    String cursor = START;
    do {
      Reply step = link.run(IDS, Map.of("ids", key), new Args().add(cursor));
      total = step.get(0).asLong();
      smallest = Math.min(smallest, total);
      cursor = step.get(1).asText();
      step.get(2).asList().forEach(id -> ids.add(id.asText()));
    } while (!cursor.equals(START) && ids.size() < enough);
    return ids.size() >= smallest;
  }

  private Stream<String> inOrder(Query.Order order) {
    return switch (order) {
      case UNSORTED -> ids.stream();
      case NUMERIC -> sortedBy(this::number, Comparator.naturalOrder());
      case ALPHABETICAL -> sortedBy(id -> id.getBytes(UTF_8), Arrays::compareUnsigned);
    };
  }

  /** Equal keys, as of 7 and 07, go by their text, so that pages never overlap. */
  private <K> Stream<String> sortedBy(Function<String, K> sortKey, Comparator<K> order) {
    Comparator<Map.Entry<K, String>> byKey = comparing(Map.Entry::getKey, order);
    List<Map.Entry<K, String>> keyed =
        ids.stream().map(id -> Map.entry(sortKey.apply(id), id)).toList();
    return keyed.stream().sorted(byKey.thenComparing(Map.Entry::getValue)).map(Map.Entry::getValue);
  }

  private BigDecimal number(String id) {
    try {
      return new BigDecimal(id);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "The set \"%s\" has an id that is not a number: sort it alphabetically"
              .formatted(key.replaceAll("\\p{Cntrl}", "?")),
          e);
    }
  }
}
