package dev.sluice.records;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Reads stored bytes in bounded steps, and on a Cluster slot by slot. Keys are whole ones. */
final class Reader {
  static final int KEYS_PER_STEP = 100;

  private static final Script GET = Script.load(Reader.class, "get");
  private static final Script GET_INDEXED = Script.load(Reader.class, "get-indexed");
  private static final Script LIST = Script.load(Reader.class, "list");

  private record Step(long from, List<Reply> records) {}

  private final Link link;

  Reader(Link link) {
    this.link = link;
  }

  Reply get(String key) {
    return link.run(GET, Map.of("record", key, "last", key), new Args()).get(0);
  }

  /** The value of each key, nil where there is none. */
  Map<String, Reply> getAll(List<String> keys) {
    return learningOfShards(() -> getSlotBySlot(keys));
  }

  private Map<String, Reply> getSlotBySlot(List<String> keys) {
    Map<String, Reply> values = new HashMap<>();
    for (List<String> inSlot :
        keys.stream().distinct().collect(Collectors.groupingBy(this::slotOf)).values()) {
      int done = 0;
      while (done < inSlot.size()) {
        Args others = new Args();
        inSlot.subList(done + 1, inSlot.size()).forEach(others::add);
        Map<String, String> ends =
            Map.of("record", inSlot.get(done), "last", inSlot.get(inSlot.size() - 1));
        for (Reply value : link.run(GET, ends, others).asList()) {
          values.put(inSlot.get(done++), value);
        }
      }
    }
    return values;
  }

  /** The index's id and the record: at one moment, or across slots the id just after the record. */
  List<Reply> getIndexed(String index, String key) {
    return learningOfShards(() -> getIndexAndRecord(index, key));
  }

  private List<Reply> getIndexAndRecord(String index, String key) {
    if (slotOf(index) == slotOf(key)) {
      return link.run(GET_INDEXED, Map.of("index", index, "record", key), new Args()).asList();
    }
    Reply stored = get(key);
    return List.of(get(index), stored);
  }

  Stream<Reply> list(String key) {
    return Stream.iterate(
            step(key, 0),
            step -> !step.records().isEmpty(),
            step -> step(key, step.from() + step.records().size()))
        .flatMap(step -> step.records().stream());
  }

  private Step step(String key, long from) {
    return new Step(from, link.run(LIST, Map.of("list", key), new Args().add(from)).asList());
  }

  /** A connection may learn only from a refusal that there are shards behind its one address. */
  private <R> R learningOfShards(Supplier<R> read) {
    boolean knownBefore = link.isCluster();
    try {
      return read.get();
    } catch (IllegalArgumentException e) {
      if (knownBefore || !link.isCluster()) {
        throw e;
      }
      return read.get();
    }
  }

  private int slotOf(String key) {
    return link.isCluster() ? JedisClusterCRC16.getSlot(key) : 0;
  }
}
