package dev.sluice.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.StringValue;
import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.WrongTypeException;
import dev.sluice.core.Redis;
import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Link;
import dev.sluice.core.spi.Script;
import dev.sluice.testkit.RedisCluster;
import dev.sluice.testkit.RedisExtension;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(RedisExtension.class)
class RecordStoreTest {
  record Device(String name, int port) {}

  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final UnaryOperator<String> KEY = "record:"::concat;

  private RedisServer server;
  private Redis redis;
  private RecordStore<String> store;

  @BeforeEach
  void open(RedisServer server) {
    this.server = server;
    redis = Redis.connect(server.url());
    store = RecordStore.open(redis, Codec.string());
  }

  @AfterEach
  void close() {
    redis.close();
  }

  @Test
  void example() {
    // docs:start record-store
    RecordStore<Device> devices = RecordStore.open(redis, Codec.json(Device.class));
    devices.set("device:7", new Device("gate", 1700));
    devices.setIndex("by-name:gate", "7");
    devices.addId("devices", "7");

    Optional<Device> gate = devices.find("by-name:gate", id -> "device:" + id);
    Page<Device> page =
        devices.findPage("devices", id -> "device:" + id, Query.numeric().withPage(10, 1));
    // docs:end
    assertThat(gate).contains(new Device("gate", 1700));
    assertThat(page).isEqualTo(new Page<>(List.of(new Device("gate", 1700)), 1));
  }

  @Test
  void setsGetsExpiresAndDeletes() {
    store.set("empty", "", MINUTE);
    store.set("empty", "");
    store.set("brief", "x", Duration.ofMillis(20));
    assertThat(store.get("empty")).contains("");
    assertThat(server.command("PTTL", "empty")).isEqualTo(-1L);
    await().until(() -> store.get("brief").isEmpty());
    assertThat(store.delete("empty")).isTrue();
    assertThat(store.get("empty")).isEmpty();
    assertThat(store.delete("empty")).isFalse();
    assertThat(store.delete("brief")).isFalse();
  }

  @Test
  void keysAreInTheNamespace() {
    RecordStore<String> inner = RecordStore.open(redis.namespace("app"), Codec.string());
    inner.set("a", "1");
    inner.collect("w", MINUTE, List.of("2"));
    assertThat(server.command("GET", "app:a")).isEqualTo("1");
    assertThat(server.command("LPOP", "{app:w}:list")).isEqualTo("2");
  }

  @Test
  void protobufIsStandardBase64WithoutPadding() {
    RecordStore<StringValue> messages =
        RecordStore.open(redis, ProtobufCodec.of(StringValue.parser()));
    messages.set("m", StringValue.of("a?>~~"));
    assertThat(server.command("GET", "m")).isEqualTo("CgVhPz5+fg");
    assertThat(messages.get("m")).contains(StringValue.of("a?>~~"));
    store.set("bad", "not base64!");
    assertThatThrownBy(() -> messages.get("bad"))
        .isInstanceOf(CodecException.class)
        .hasMessageContaining("\"bad\"");
  }

  @Test
  void followsAnIndexThatMovesDuringTheLookUp() {
    fill("1", "2");
    store.setIndex("index", "1");
    Optional<String> found =
        store.find(
            "index",
            id -> {
              store.setIndex("index", "2");
              return KEY.apply(id);
            });
    assertThat(found).contains("v2");
    assertThat(store.find("no-index", KEY)).isEmpty();
    assertThat(store.find("index", id -> "no-record")).isEmpty();
  }

  @Test
  void findsManyInEachOrderAndSkipsMissingRecords() {
    fill("10", "9", "2", "33");
    store.addId("ids", "5");
    assertThat(all(Query.unsorted())).containsExactlyInAnyOrder("v2", "v9", "v10", "v33");
    assertThat(all(Query.numeric())).containsExactly("v2", "v9", "v10", "v33");
    assertThat(all(Query.alphabetical())).containsExactly("v10", "v2", "v33", "v9");
    store.removeId("ids", "5");
    assertThat(store.findAllWithKeys("ids", KEY, Query.numeric().withOffset(1).withCount(2)))
        .containsExactly(entry("record:9", "v9"), entry("record:10", "v10"));
    store.addId("ids", "3"); // It has no record, and must not shift the ids of those that follow.
    assertThat(store.findAllWithIds("ids", KEY, Query.numeric().withCount(3)))
        .containsExactly(new Found<>("2", "record:2", "v2"), new Found<>("9", "record:9", "v9"));
    store.removeId("ids", "3");
    assertThat(all(Query.numeric().withOffset(4))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 10", "1, 0, 10", "2, 10, 10", "3, 20, 5"})
  void pagesGiveTheTotal(int number, int offset, int size) {
    fill(IntStream.range(0, 25).mapToObj(Integer::toString).toArray(String[]::new));
    Page<String> page = store.findPage("ids", KEY, Query.numeric().withPage(10, number));
    assertThat(page.total()).isEqualTo(25);
    assertThat(page.records()).hasSize(size).startsWith("v" + offset);
  }

  @Test
  void sortsExactlyAndWhateverTheLocale() {
    fill("9007199254740993", "9007199254740992", "07", "7", "-1.5", "1e2");
    assertThat(all(Query.numeric()))
        .containsExactly("v-1.5", "v07", "v7", "v1e2", "v9007199254740992", "v9007199254740993");
    server.flush();
    fill("é", "b", "Z", "a");
    assertThat(all(Query.alphabetical())).containsExactly("vZ", "va", "vb", "vé");
  }

  @Test
  void pagesOfASetThatTakesManyStepsHoldEachIdOnce() {
    server.command(
        "EVAL",
        "for i = 1, 3500 do redis.call('SADD', 'ids', i) redis.call('SET', 'record:' .. i, i) end",
        "0");
    assertThat(store.findPage("ids", KEY, Query.numeric().withPage(2, 1700)))
        .isEqualTo(new Page<>(List.of("3399", "3400"), 3500));
    assertThat(
            IntStream.rangeClosed(1, 4)
                .mapToObj(page -> all(Query.unsorted().withPage(900, page)))
                .flatMap(List::stream)
                .distinct()
                .count())
        .isEqualTo(3500);
    assertThat(all(Query.unsorted().withOffset(Long.MAX_VALUE))).isEmpty();
  }

  @Test
  void stoppingEarlyReadsNoFurther() {
    fill(IntStream.range(0, 250).mapToObj(Integer::toString).toArray(String[]::new));
    assertThat(all(Query.numeric())).hasSize(250).endsWith("v249");
    server.command("DEL", "record:200");
    server.command("RPUSH", "record:200", "reading this would fail");
    assertThat(store.findAll("ids", KEY, Query.numeric()).limit(2)).containsExactly("v0", "v1");
  }

  @Test
  void readsLargeRecordsAndLongListsInSteps() {
    String large = "x".repeat(3 << 20);
    for (String id : List.of("1", "2", "3")) {
      store.set(KEY.apply(id), large + id);
      store.addId("ids", id);
    }
    assertThat(all(Query.numeric()).stream().map(text -> text.substring(large.length())))
        .containsExactly("1", "2", "3");
    List<String> many = IntStream.range(0, 9000).mapToObj(Integer::toString).toList();
    store.collect("w", MINUTE, many);
    assertThat(store.list("{w}:list").toList()).isEqualTo(many);
  }

  @Test
  void onlyTheFirstCallerOfAWindowIsFirst() {
    assertThat(store.collect("w", MINUTE, List.of())).isTrue();
    assertThat(store.collect("w", MINUTE, List.of("p1"))).isFalse();
    assertThat(store.collect("w", MINUTE, List.of("p1"))).isFalse();
    assertThat(store.collect("w", MINUTE, List.of("p2", "p3"))).isFalse();
    assertThat(store.collected("w")).containsExactly("p1", "p1", "p2", "p3");
    assertThat((Long) server.command("PTTL", "{w}:list")).isBetween(45_000L, 60_000L);
    assertThat((Long) server.command("PTTL", "{w}:lock")).isBetween(45_000L, 60_000L);
  }

  @Test
  void aWindowLeavesNothingBehind() {
    store.collect("w", Duration.ofMillis(30), List.of("old"));
    await().until(() -> List.of().equals(server.command("KEYS", "{w}*")));
    assertThat(store.collect("w", MINUTE, List.of("new"))).isTrue();
    assertThat(store.collected("w")).containsExactly("new");
  }

  @Test
  void aRepeatedCollectIsStillFirstAndAppendsOnce() {
    Script collect = Script.load(RecordStore.class, "collect");
    Map<String, String> keys = Map.of("lock", "{w}:lock", "list", "{w}:list", "calls", "{w}:calls");
    Args args = new Args().add("token").add(MINUTE).add("p1");
    assertThat(Link.of(redis).run(collect, keys, args).asBoolean()).isTrue();
    assertThat(Link.of(redis).run(collect, keys, args).asBoolean()).isTrue();
    assertThat(store.collected("w")).containsExactly("p1");
  }

  @Test
  void badInputIsNamedAndChangesNothing() {
    fill("a");
    assertThatThrownBy(() -> all(Query.numeric())).hasMessageContaining("not a number");
    assertThatThrownBy(() -> store.set("ids", "x"))
        .isInstanceOf(WrongTypeException.class)
        .hasMessage("The key \"ids\" holds a Redis set, not a record");
    assertThatThrownBy(() -> store.set("", "x")).hasMessageContaining("empty");
    assertThatThrownBy(() -> store.set("k", "x", Duration.ZERO)).hasMessageContaining("expiry");
    assertThatThrownBy(() -> store.collect("a{b}", MINUTE, List.of()))
        .hasMessageContaining("braces");
    assertThatThrownBy(() -> Query.numeric().withPage(0, 1)).hasMessageContaining("limit");
    assertThat(all(Query.unsorted())).containsExactly("va");
  }

  @Test
  @Tag("slow")
  void worksAcrossTheSlotsOfACluster() {
    try (RedisCluster cluster = RedisCluster.start();
        Redis spread = Redis.cluster(cluster.seeds()).connect()) {
      store = RecordStore.open(spread, Codec.string());
      fill("1", "2", "3", "4", "5");
      store.setIndex("index", "4");
      assertThat(store.find("index", KEY)).contains("v4");
      assertThat(all(Query.numeric())).containsExactly("v1", "v2", "v3", "v4", "v5");
      assertThat(all(Query.unsorted())).hasSize(5);
      store.set("{one}:1", "a");
      store.set("{one}:3", "b");
      assertThat(store.findAll("ids", id -> "{one}:" + id, Query.numeric()))
          .containsExactly("a", "b");
      assertThat(store.collect("w", MINUTE, List.of("p"))).isTrue();
      assertThat(store.collected("w")).containsExactly("p");
    }
  }

  private void fill(String... ids) {
    for (String id : ids) {
      store.set(KEY.apply(id), "v" + id);
      store.addId("ids", id);
    }
  }

  private List<String> all(Query query) {
    return store.findAll("ids", KEY, query).toList();
  }
}
