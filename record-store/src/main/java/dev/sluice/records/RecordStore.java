package dev.sluice.records;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.ConflictException;
import dev.sluice.api.internal.Checks;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Typed records, each written and read whole under a key of your own in the connection's namespace.
 * Safe for any number of threads.
 *
 * <p>Streams read in steps as they are consumed, so stopping early saves the rest. They skip
 * missing records, and are no snapshot. A record that the codec can't read is a {@link
 * CodecException} that names its key.
 *
 * @param <T> the type of the records
 */
public final class RecordStore<T> {
  private static final Script ADD_ID = Script.load(RecordStore.class, "add-id");
  private static final Script COLLECT = Script.load(RecordStore.class, "collect");
  private static final Script DELETE = Script.load(RecordStore.class, "delete");
  private static final Script REMOVE_ID = Script.load(RecordStore.class, "remove-id");
  private static final Script SET = Script.load(RecordStore.class, "set");
  private static final int MAX_INDEX_READS = 100;

  private final Link link;
  private final Reader reader;
  private final Codec<T> codec;

  private RecordStore(Link link, Codec<T> codec) {
    this.link = link;
    this.reader = new Reader(link);
    this.codec = codec;
  }

  /** A store for the records that a codec reads and writes. */
  public static <T> RecordStore<T> open(Redis redis, Codec<T> codec) {
    return new RecordStore<>(Link.of(redis), requireNonNull(codec, "codec"));
  }

  /** Stores a record that does not expire. */
  public void set(String key, T value) {
    write(SET, "record", key, new Args().add(encode(value)));
  }

  /** Stores a record that expires after a time. */
  public void set(String key, T value, Duration expiry) {
    write(
        SET,
        "record",
        key,
        new Args().add(encode(value)).add(Checks.positive("An expiry", expiry)));
  }

  /** The record under a key. */
  public Optional<T> get(String key) {
    return decoded(key, reader.get(whole(key)));
  }

  /**
   * Deletes a record or an index, and returns whether there was one. If Redis's reply is lost, the
   * call is repeated, finds nothing left and returns false. So true is certain, and either way it
   * is gone.
   */
  public boolean delete(String key) {
    return write(DELETE, "record", key, new Args()).asBoolean();
  }

  /** Points an index key at an id, for {@link #find}. */
  public void setIndex(String indexKey, String id) {
    write(SET, "record", indexKey, new Args().add(Checks.text("An id", id)));
  }

  /** Adds an id to a set, for {@link #findAll}. */
  public void addId(String setKey, String id) {
    write(ADD_ID, "ids", setKey, new Args().add(Checks.text("An id", id)));
  }

  /** Removes an id from a set, if it is there. Its record stays. */
  public void removeId(String setKey, String id) {
    write(REMOVE_ID, "ids", setKey, new Args().add(Checks.text("An id", id)));
  }

  /**
   * The record that an index points at, as both were at one moment. If they are in different slots
   * of a Cluster, the index had that id just before and just after the record was read.
   *
   * @param keyOfId gives a record's key from its id
   * @throws ConflictException if the index changed during each of 100 tries
   */
  public Optional<T> find(String indexKey, UnaryOperator<String> keyOfId) {
    Reply id = reader.get(whole(indexKey));
    for (int reads = 0; !id.isNil(); reads++) {
      if (reads == MAX_INDEX_READS) {
        throw new ConflictException(
            "The index \"" + indexKey + "\" changes faster than it is read");
      }
      String key = keyOfId.apply(id.asText());
      List<Reply> read = reader.getIndexed(whole(indexKey), whole(key));
      if (!read.get(0).isNil() && Arrays.equals(read.get(0).asBytes(), id.asBytes())) {
        return decoded(key, read.get(1));
      }
      id = read.get(0);
    }
    return Optional.empty();
  }

  /** The records behind a set of ids. A sorted query reads all the ids, in steps, for each call. */
  public Stream<T> findAll(String setKey, UnaryOperator<String> keyOfId, Query query) {
    return findAllWithKeys(setKey, keyOfId, query).map(Map.Entry::getValue);
  }

  /** The same as {@link #findAll}, each record with its key. */
  public Stream<Map.Entry<String, T>> findAllWithKeys(
      String setKey, UnaryOperator<String> keyOfId, Query query) {
    return findAllWithIds(setKey, keyOfId, query)
        .map(found -> Map.entry(found.key(), found.value()));
  }

  /** The same as {@link #findAll}, each record with its id in the set and its key. */
  public Stream<Found<T>> findAllWithIds(
      String setKey, UnaryOperator<String> keyOfId, Query query) {
    return records(IdSet.read(link, whole(setKey), query).ids(), keyOfId);
  }

  /** The same as {@link #findAll}, with the size of the set. See {@link Query#withPage}. */
  public Page<T> findPage(String setKey, UnaryOperator<String> keyOfId, Query query) {
    IdSet.Range range = IdSet.read(link, whole(setKey), query);
    return new Page<>(records(range.ids(), keyOfId).map(Found::value).toList(), range.total());
  }

  /** The records in a Redis list, from its left end. */
  public Stream<T> list(String key) {
    return reader.list(whole(key)).map(stored -> decode(key, stored));
  }

  /**
   * Appends records to a key's collecting window, and returns whether this call opened it. The
   * window lasts as long as its first caller said, and its records expire with it.
   */
  public boolean collect(String key, Duration window, Collection<? extends T> records) {
    Checks.positive("The window", window);
    Map<String, String> keys =
        Map.of(
            "lock", windowKey(key, "lock"),
            "list", windowKey(key, "list"),
            "calls", windowKey(key, "calls"));
    List<byte[]> encoded = records.stream().map(this::encode).toList();
    return link.retrying(
        call -> {
          Args args = new Args().add(call.token()).add(window);
          encoded.forEach(args::add);
          return link.run(COLLECT, keys, args).asBoolean();
        });
  }

  /** The records that a key's open window has collected, in the order they came. */
  public List<T> collected(String key) {
    String list = windowKey(key, "list");
    return reader.list(list).map(stored -> decode(list, stored)).toList();
  }

  private Stream<Found<T>> records(List<String> ids, UnaryOperator<String> keyOfId) {
    return IntStream.iterate(0, from -> from < ids.size(), from -> from + Reader.KEYS_PER_STEP)
        .mapToObj(from -> ids.subList(from, Math.min(ids.size(), from + Reader.KEYS_PER_STEP)))
        .flatMap(step -> readStep(step, keyOfId));
  }

  private Stream<Found<T>> readStep(List<String> ids, UnaryOperator<String> keyOfId) {
    List<String> keys = ids.stream().map(keyOfId).toList();
    Map<String, Reply> stored = reader.getAll(keys.stream().map(this::whole).toList());
    return IntStream.range(0, ids.size())
        .boxed()
        .flatMap(
            i ->
                decoded(keys.get(i), requireNonNull(stored.get(whole(keys.get(i))))).stream()
                    .map(value -> new Found<>(ids.get(i), keys.get(i), value)));
  }

  private Reply write(Script script, String role, String key, Args args) {
    Map<String, String> keys = Map.of(role, whole(key));
    return link.retrying(call -> link.run(script, keys, args));
  }

  private String whole(String key) {
    if (Checks.text("A key", key).isEmpty()) {
      throw new IllegalArgumentException("A key can't be empty");
    }
    return link.key(key);
  }

  private String windowKey(String key, String suffix) {
    return "{" + link.key(Checks.keyName("A window's key", key)) + "}:" + suffix;
  }

  private byte[] encode(T value) {
    return codec.encode(requireNonNull(value, "record"));
  }

  private Optional<T> decoded(String key, Reply stored) {
    return stored.isNil() ? Optional.empty() : Optional.of(decode(key, stored));
  }

  private T decode(String key, Reply stored) {
    try {
      return requireNonNull(codec.decode(stored.asBytes()), "The codec returned null");
    } catch (RuntimeException e) {
      throw new CodecException("Can't decode a record of \"" + key + "\": " + e.getMessage(), e);
    }
  }
}
