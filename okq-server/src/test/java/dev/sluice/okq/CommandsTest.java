package dev.sluice.okq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.admin.ConsumerStatus;
import dev.sluice.api.admin.Limits;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.core.Queues;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

class CommandsTest extends ServerFixture {
  @Test
  @Tag("slow")
  void aThousandEventsArriveInOrderThroughTheConsumerLoop() {
    Jedis consumer = connect();
    assertThat(call(consumer, "QREGISTER app:mail")).isEqualTo("OK");
    CompletableFuture<Void> producer =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 1000).forEach(i -> call("QLPUSH app:mail " + i + " body" + i)));
    for (int i = 0; i < 1000; i++) {
      assertThat(call(consumer, "QNOTIFY 20")).isEqualTo("app:mail");
      assertThat(call(consumer, "QRPOP app:mail")).isEqualTo(List.of("" + i, "body" + i));
      assertThat(call(consumer, "QACK app:mail " + i)).isEqualTo(1L);
    }
    producer.join();
    assertThat(call("QSTATUS")).isEqualTo(status("app:mail", 0, 0, 1));
    consumer.close();
    awaitReply("QSTATUS app:mail", status("app:mail", 0, 0, 0));
    assertThat(queue("app:mail").admin().stats().totals().acked()).isEqualTo(1000);
  }

  @Test
  void pushesToBothEndsAndPeeksInAnyLetterCase() {
    call("qlpush q 1 foo");
    call("QLPush q 2 bar");
    call("QRPUSH q 3 baz");
    assertThat(call("QRPEEK q")).isEqualTo(List.of("3", "baz"));
    assertThat(call("QLPEEK q")).isEqualTo(List.of("2", "bar"));
    assertThat(call("qrpop q ex 60")).isEqualTo(List.of("3", "baz"));
    assertThat(call("QSTATUS q")).isEqualTo(status("q", 3, 1, 0));
    assertThat(call("QINFO q")).isEqualTo(List.of("q  total: 3  processing: 1  consumers: 0"));
    assertThat(call("QFLUSH q")).isEqualTo("OK");
    assertThat(call("QSTATUS q")).isEqualTo(status("q", 0, 0, 0));
    assertThat(call("QACK q 3")).isEqualTo(0L);
  }

  @Test
  void aPipelineIsAnsweredAsIfEachCommandCameAlone() throws IOException {
    RawClient raw = raw();
    raw.send(
        "QLPUSH q a 1",
        "QLPUSH other a 1",
        "QLPUSH q a 2",
        "QRPUSH q b 1",
        "QRPUSH q c 1",
        "QLPUSH q d 1 NOBLOCK",
        "QLPUSH q e 1",
        "PING",
        "QRPUSH q f 1 NOBLOCK",
        "QRPEEK q",
        "QNOTIFY 0.05",
        "GET q");
    assertThat(raw.lines(16))
        .containsExactly(
            "+OK",
            "+OK",
            "-ERR duplicate event a",
            "+OK",
            "+OK",
            "+OK",
            "+OK",
            "+PONG",
            "+OK",
            "*2",
            "$1",
            "f",
            "$1",
            "1",
            "$-1",
            "-ERR unknown command \"GET\"");
    assertThat(drain("q")).containsExactly("f", "c", "b", "a", "d", "e");
  }

  @Test
  void aFullQueueTakesThePushesThatFit() throws IOException {
    queue("q").admin().setLimits(Limits.none().withMaxDepth(2));
    List<String> replies = raw().send("QLPUSH q a 1", "QLPUSH q b 1", "QLPUSH q c 1").lines(3);
    assertThat(replies).startsWith("+OK", "+OK");
    assertThat(replies.get(2)).startsWith("-ERR Queue \"q\" is full");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 300, 3_000_000})
  void bodiesAreBinarySafe(int size) {
    byte[] body = new byte[size];
    new Random(size).nextBytes(body);
    byte[] queue = "q".getBytes(UTF_8);
    client.sendCommand(() -> "QLPUSH".getBytes(UTF_8), queue, "né".getBytes(UTF_8), body);
    List<?> event = (List<?>) client.sendCommand(() -> "QRPOP".getBytes(UTF_8), queue);
    assertThat(event.get(0)).isEqualTo("né".getBytes(UTF_8));
    assertThat(event.get(1)).isEqualTo(body);
  }

  @Test
  void javaAndOkqTakeEachOthersJobs() {
    call("QLPUSH q a from-okq");
    Delivery<String> job = queue("q").poll().orElseThrow();
    assertThat(List.of(job.id(), job.payload())).containsExactly("a", "from-okq");
    assertThat(call("QACK q a")).isEqualTo(1L);
    String id = queue("q").push("from-java");
    assertThat(call("QRPOP q")).isEqualTo(List.of(id, "from-java"));
  }

  @Test
  void acknowledgingByIdStartsTheNextJobOfAGroup() {
    queue("q").push("1", PushOptions.defaults().withId("a").withGroup("g"));
    queue("q").push("2", PushOptions.defaults().withId("b").withGroup("g"));
    queue("q").push("3", PushOptions.defaults().withId("c").withGroup("g"));
    call("QRPOP q");
    assertThat(call("QRPOP q")).isNull();
    call("QACK q a");
    assertThat(call("QRPOP q")).isEqualTo(List.of("b", "2"));
    serve(builder -> builder);
    assertThat(call("QACK q b")).isEqualTo(1L);
    assertThat(call("QRPOP q")).isEqualTo(List.of("c", "3"));
  }

  @Test
  void ackRemovesClaimedAndWaitingJobsAndRedoPutsAClaimedOneFirst() {
    Stream.of("a", "b", "c").forEach(id -> call("QLPUSH q " + id + " x"));
    call("QRPOP q");
    assertThat(call(connect(), "QACK q a REDO")).isEqualTo(1L);
    assertThat(call("QACK q c REDO")).isEqualTo(0L);
    assertThat(call("QACK q b")).isEqualTo(1L);
    assertThat(call("QACK q b")).isEqualTo(0L);
    assertThat(drain("q")).containsExactly("a", "c");
    assertThat(call("QSTATUS q")).isEqualTo(status("q", 0, 0, 0));
    assertThat(call("QLPUSH q a again")).isEqualTo("OK");
    assertThat(call("QRPOP q EX 30 NOACK")).isEqualTo(List.of("a", "again"));
    assertThat(call("QACK q a")).isEqualTo(0L);
  }

  @Test
  void aLateAckEndsTheNextDelivery() {
    call("QLPUSH q a x");
    call("QRPOP q EX 0.01");
    awaitReply("QSTATUS q", status("q", 1, 0, 0));
    Delivery<String> second = queue("q").poll().orElseThrow();
    assertThat(call("QACK q a")).isEqualTo(1L);
    assertThat(second.ack()).isFalse();
  }

  @Test
  void readingCreatesNoQueue() {
    assertThat(call("QSTATUS nobody")).isEqualTo(status("nobody", 0, 0, 0));
    assertThat(call("QRPEEK nobody")).isNull();
    assertThat(call("QLPEEK nobody")).isNull();
    assertThat(call("QRPOP nobody")).isNull();
    assertThat(call("QACK nobody a")).isEqualTo(0L);
    assertThat(call("QFLUSH nobody")).isEqualTo("OK");
    assertThat(call("QSTATUS")).isEqualTo(List.of());
    assertThat(redisServer.command("DBSIZE")).isEqualTo(0L);
  }

  @Test
  void aRemovedQueueStaysRemoved() {
    call("QLPUSH gone a x");
    call("QRPOP gone EX 0.2");
    call("QLPUSH clock a x");
    call("QRPOP clock EX 0.6");
    await().until(() -> queue("gone").admin().stats().inFlight() == 0);
    call("QRPOP gone EX 0.2");
    queue("gone").admin().remove();
    awaitReply("QSTATUS clock", status("clock", 1, 0, 0));
    assertThat(call("QRPEEK gone")).isNull();
    assertThat(Queues.of(redis).names()).containsExactly("clock");
  }

  @Test
  void statusListsAllQueuesSorted() {
    call("QLPUSH b 1 x");
    call("QLPUSH a 1 x NOBLOCK");
    assertThat(call("QSTATUS"))
        .isEqualTo(List.of(List.of("a", 1L, 0L, 0L), List.of("b", 1L, 0L, 0L)));
  }

  @Test
  void aConnectionIsAConsumerWhoseClaimsCanBeRequeued() {
    call("QREGISTER old");
    call("QLPUSH q a x");
    call("QRPOP q");
    call("QREGISTER q");
    assertThat(call("QSTATUS old")).isEqualTo(status("old", 0, 0, 0));
    QueueAdmin admin = queue("q").admin();
    await().until(() -> admin.consumers().get(0).held() == 1);
    ConsumerStatus consumer = admin.consumers().get(0);
    assertThat(consumer.id()).startsWith("okq-127.0.0.1:");
    assertThat(admin.stats().stuck()).isZero();
    assertThat(admin.requeue(Selection.of(State.IN_FLIGHT).heldBy(consumer.id()))).isEqualTo(1);
    assertThat(call("QRPOP q")).isEqualTo(List.of("a", "x"));
    call("QREGISTER");
    assertThat(call("QSTATUS q")).isEqualTo(status("q", 1, 1, 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          QLPUSH q a            | ERR missing args
          QRPOP                 | ERR missing args
          QRPOP q EX            | ERR missing args
          QACK q                | ERR missing args
          QNOTIFY               | ERR missing args
          QRPEEK                | ERR missing args
          QFLUSH                | ERR missing args
          flushall              | ERR unknown command "flushall"
          QRPOP q EX -1         | ERR bad expires value: it must be a number of seconds from 0 to 999999999, not "-1"
          QRPOP q EX 9999999999 | ERR bad expires value: it must be a number of seconds from 0 to 999999999, not "9999999999"
          QNOTIFY soon          | ERR bad timeout value: it must be a number of seconds from 0 to 999999999, not "soon"
          QACK q a REDOO        | ERR unexpected argument "REDOO"
          QLPUSH {q} a x        | ERR A queue name can't hold braces, but is "{q}"
          SELECT 1              | ERR there is only database 0
          """)
  void aMistakeGetsAnErrorAndTheConnectionGoesOn(String command, String error) {
    assertThat(call(command)).isEqualTo(error);
    assertThat(call("PING")).isEqualTo("PONG");
  }

  @Test
  void aForeignKeyIsLeftAlone() {
    redisServer.command("SET", "taken", "value");
    assertThat(call("QLPUSH taken a x NOBLOCK")).asString().startsWith("ERR ").contains("taken");
    assertThat(redisServer.command("DBSIZE")).isEqualTo(1L);
  }

  @Test
  void theExampleServes() {
    // docs:start okq-server
    try (OkqServer okq = OkqServer.on(redis).port(0).password("secret").start();
        Jedis jedis = new Jedis("127.0.0.1", okq.port())) {
      jedis.auth("secret");
      jedis.sendCommand(() -> "QLPUSH".getBytes(UTF_8), "emails", "42", "hello");
    }
    // docs:end
    assertThat(drain("emails")).containsExactly("42");
  }
}
