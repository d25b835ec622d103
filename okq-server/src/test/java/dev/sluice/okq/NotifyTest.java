package dev.sluice.okq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.PushOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class NotifyTest extends ServerFixture {
  private static final List<String> Q = List.of("$1", "q");

  /** Shorter than the slow poll, so that only a wake-up or a timer can end it with a name. */
  private static final String WAIT = "QNOTIFY 4";

  @Test
  void answersNilWhenNothingComes() {
    assertThat(call("QNOTIFY 0")).isNull();
    call("QREGISTER q");
    call("QLPUSH other a x");
    assertThat(call("QNOTIFY 0")).isNull();
    assertThat(call("QNOTIFY 0.05")).isNull();
    call("QLPUSH q a x");
    assertThat(call("QNOTIFY 0")).isEqualTo("q");
  }

  @Test
  void wakesOnAPushThroughAnotherServer() throws IOException {
    RawClient waiter = waiter();
    serve(builder -> builder);
    call("QLPUSH q a x");
    assertThat(waiter.lines(2)).isEqualTo(Q);
  }

  @Test
  void wakesOnARedo() throws IOException {
    call("QLPUSH q a x");
    call("QRPOP q");
    RawClient waiter = waiter();
    call("QACK q a REDO");
    assertThat(waiter.lines(2)).isEqualTo(Q);
  }

  @Test
  void wakesOnAClaimThatAStoppedServerLeftBehind() throws IOException {
    call("QLPUSH q a x");
    call("QRPOP q EX 0.5");
    server.close();
    serve(builder -> builder);
    assertThat(waiter().lines(2)).isEqualTo(Q);
    assertThat(call("QRPOP q")).isEqualTo(List.of("a", "x"));
  }

  @Test
  void wakesWhenAJobFallsDue() throws IOException {
    RawClient waiter = waiter();
    queue("q").push("x", PushOptions.defaults().withId("a").withDelay(Duration.ofMillis(300)));
    assertThat(waiter.lines(2)).isEqualTo(Q);
    assertThat(call("QRPOP q")).isEqualTo(List.of("a", "x"));
  }

  @Test
  void waitsWhileTheQueueIsPaused() throws IOException {
    call("QLPUSH q a x");
    queue("q").admin().pause();
    call("QREGISTER q");
    assertThat(call("QNOTIFY 0")).isNull();
    RawClient waiter = waiter();
    queue("q").admin().resume();
    assertThat(waiter.lines(2)).isEqualTo(Q);
  }

  @Test
  void aBusyQueueDoesNotHideAnother() {
    call("QREGISTER a b");
    call("QLPUSH a 1 x");
    call("QLPUSH b 1 x");
    assertThat(List.of(call("QNOTIFY 0"), call("QNOTIFY 0"))).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  void aWaiterThatLeavesStopsBeingAConsumer() throws IOException {
    RawClient waiter = raw().send("QREGISTER q", "QNOTIFY 1000");
    assertThat(waiter.line()).isEqualTo("+OK");
    waiter.close();
    awaitReply("QSTATUS q", status("q", 0, 0, 0));
  }

  @Test
  @Tag("slow")
  void aThousandWaitersNeedNoThreadOrRedisConnectionEach() throws IOException {
    int threads = Thread.activeCount();
    List<RawClient> waiters = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      waiters.add(raw().send("QREGISTER q", "QNOTIFY 100"));
    }
    for (RawClient waiter : waiters) {
      assertThat(waiter.line()).isEqualTo("+OK");
    }
    assertThat(call("QSTATUS q")).isEqualTo(status("q", 0, 0, 1000));
    assertThat(Thread.activeCount()).isLessThan(threads + 30);
    assertThat(String.valueOf(redisServer.command("CLIENT", "LIST")).lines().count())
        .isBetween(2L, 20L);
    call("QLPUSH q a x");
    for (RawClient waiter : waiters) {
      assertThat(waiter.lines(2)).isEqualTo(Q);
    }
  }

  private RawClient waiter() throws IOException {
    RawClient waiter = raw().send("QREGISTER q", WAIT);
    assertThat(waiter.line()).isEqualTo("+OK");
    return waiter;
  }
}
