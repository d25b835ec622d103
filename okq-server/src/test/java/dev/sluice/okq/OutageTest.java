package dev.sluice.okq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.admin.Limits;
import dev.sluice.core.Queues;
import dev.sluice.testkit.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OutageTest extends ServerFixture {
  @BeforeEach
  void useARedisThatMayBeStopped() {
    use(closeLater(RedisServer.start("--appendonly", "yes")));
  }

  @Test
  void commandsFailWhileRedisIsAwayAndWorkOnceItIsBack() throws IOException {
    call("QREGISTER q");
    call("QLPUSH q a x");
    redisServer.stop();
    List<RawClient> others = new ArrayList<>();
    for (String command :
        List.of("QLPUSH q b x", "QRPOP q", "QRPEEK q", "QACK q a", "QSTATUS", "QREGISTER q")) {
      others.add(raw().send(command));
    }
    assertThat(call("QNOTIFY 0")).asString().startsWith("ERR unexpected server-side error: ");
    for (RawClient other : others) {
      assertThat(other.line()).startsWith("-ERR ").contains("Redis");
    }
    redisServer.restart();
    awaitReply("QRPOP q", List.of("a", "x"));
    RawClient waiter = raw().send("QREGISTER q", "QNOTIFY 20");
    assertThat(waiter.line()).isEqualTo("+OK");
    call("QLPUSH q c x");
    assertThat(waiter.lines(2)).containsExactly("$1", "q");
  }

  @Test
  void bufferedPushesAreBoundedAndStoredInOrderBeforeCloseReturns() throws IOException {
    serve(builder -> builder.maxBufferedPushes(3));
    call("QLPUSH q a x");
    redisServer.stop();
    assertThat(
            raw()
                .send(
                    "QLPUSH q b x NOBLOCK",
                    "QLPUSH q c x NOBLOCK",
                    "QLPUSH q d x NOBLOCK",
                    "QLPUSH q e x NOBLOCK")
                .lines(4))
        .containsExactly(
            "+OK",
            "+OK",
            "+OK",
            "-ERR too busy to process NOBLOCK event: the NOBLOCK buffer is full, so try again, or push without NOBLOCK");
    CompletableFuture<Void> closed = CompletableFuture.runAsync(server::close);
    redisServer.restart();
    closed.join();
    serve(builder -> builder);
    assertThat(drain("q")).containsExactly("a", "b", "c", "d");
  }

  @Test
  void closeSaysHowManyPushesItCouldNotStore() {
    serve(builder -> builder.shutdownTimeout(Duration.ofMillis(50)));
    call("QLPUSH q a x");
    redisServer.stop();
    assertThat(call("QLPUSH q b x NOBLOCK")).isEqualTo("OK");
    assertThatThrownBy(server::close).hasMessageContaining("1 NOBLOCK push(es) not stored");
  }

  @Test
  void bufferedPushesWaitForRoomInAFullQueueWhichCanStillBeDrained() {
    queue("q").admin().setLimits(Limits.none().withMaxDepth(1));
    Stream.of("a", "b", "c")
        .forEach(id -> assertThat(call("QLPUSH q " + id + " x NOBLOCK")).isEqualTo("OK"));
    assertThat(call("QLPUSH q d x")).asString().contains("is full");
    assertThat(call("QLPUSH other a x NOBLOCK")).isEqualTo("OK");
    await().until(() -> queue("other").admin().stats().ready() == 1);
    assertThat(drain("q")).containsExactly("a", "b", "c");
  }

  @Test
  void aFullQueueLeavesRoomInTheBufferForTheOthers() {
    serve(builder -> builder.maxBufferedPushes(20));
    queue("q").admin().setLimits(Limits.none().withMaxDepth(1));
    call("QLPUSH q a x");
    assertThat(call("QLPUSH q b x NOBLOCK")).isEqualTo("OK");
    assertThat(call("QLPUSH q refused x")).asString().contains("is full");

    assertThat(call("QLPUSH q c x NOBLOCK")).isEqualTo("OK");
    assertThat(call("QLPUSH q d x NOBLOCK")).asString().contains("NOBLOCK buffer is full");
    assertThat(call("QLPUSH other a x NOBLOCK")).isEqualTo("OK");

    assertThat(drain("q")).containsExactly("a", "b", "c");
    assertThat(call("QLPUSH q d x NOBLOCK")).isEqualTo("OK");
  }

  @Test
  void closeEndsWaitsAndTakesItsConsumersOffTheList() throws IOException {
    RawClient waiter = raw().send("QREGISTER q", "QNOTIFY 1000");
    assertThat(waiter.line()).isEqualTo("+OK");
    server.close();
    assertThat(waiter.lines(2)).containsExactly("$-1", null);
    assertThat(Queues.of(redis).consumers()).isEmpty();
  }
}
