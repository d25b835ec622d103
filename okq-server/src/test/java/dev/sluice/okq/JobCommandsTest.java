package dev.sluice.okq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.LIST;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.core.Queues;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class JobCommandsTest extends ServerFixture {
  private static final List<Object> UNKNOWN = job("unknown", null, 0, 0);

  @Test
  void followsAJobFromItsPushToItsResult() {
    call("QLPUSH q a body");
    assertThat(call("QJOB q a")).isEqualTo(job("ready", null, 0, 0));
    assertThat(call("QWAIT q a 0")).isNull();
    assertThat(call("QWAIT q a 0.02")).isNull();
    call("QRPOP q");
    assertThat(call("QRESULT q a")).isNull();

    assertThat(call("QFINISH q a answer")).isEqualTo(1L);
    assertThat(call("QFINISH q a second")).isEqualTo(0L);

    assertThat(call("QWAIT q a 30")).isEqualTo(job("finished", "succeeded", 0, 1));
    assertThat(call("QWAIT q a 0")).isEqualTo(call("QJOB q a"));
    assertThat(call("QRESULT q a")).isEqualTo("answer");
    assertThat(queue("q").status("a").result(Codec.string())).contains("answer");
  }

  @Test
  void aResultIsAnyBytesAndCanComeThroughAnotherServer() {
    byte[] result = {0, (byte) 0xFF, '\r', '\n'};
    call("QLPUSH q a body");
    call("QRPOP q");
    serve(builder -> builder);

    client.sendCommand(() -> bytes("QFINISH"), bytes("q"), bytes("a"), result);

    assertThat(client.sendCommand(() -> bytes("QRESULT"), "q", "a")).isEqualTo(result);
  }

  @Test
  void showsTheProgressAndTheErrorOfAJavaHandler() {
    call("QLPUSH q a body");
    Delivery<String> job = queue("q").poll().orElseThrow();
    job.progress(12.5, "Reading");
    job.giveUp("No such file");

    assertThat(call("QWAIT q a 30"))
        .isEqualTo(Arrays.asList("dead", null, 0L, 1L, "12.5", "Reading", "No such file"));
  }

  @Test
  void aSubmittedJobIsKeptWithNoResult() {
    call("QSUBMIT q kept body");
    call("QLPUSH q plain body");
    for (String id : List.of("kept", "plain")) {
      call("QRPOP q");
      call("QACK q " + id);
    }

    assertThat(call("QWAIT q kept 30")).isEqualTo(job("finished", "succeeded", 0, 1));
    assertThat(call("QWAIT q plain 30")).isEqualTo(UNKNOWN);
  }

  @Test
  void aSubmittedJobIsKeptIfItIsAcknowledgedWithItsClaim() {
    call("QSUBMIT q a body NOBLOCK");
    call("QRPOP q EX 0");

    assertThat(call("QJOB q a")).isEqualTo(job("finished", "succeeded", 0, 1));
  }

  @Test
  void aConsumerLearnsOfACancelAndGivesTheJobUp() {
    call("QLPUSH q running body");
    call("QLPUSH q waiting body NOBLOCK");
    assertThat(call("QCANCEL q waiting")).isEqualTo(job("finished", "cancelled", 0, 0));
    call("QRPOP q");

    call(connect(), "QCANCEL q running");

    assertThat(call("QJOB q running")).isEqualTo(job("in-flight", null, 1, 1));
    assertThat(call("QACK q running REDO")).isEqualTo(1L);
    assertThat(call("QJOB q running")).isEqualTo(job("finished", "cancelled", 0, 1));
    assertThat(call("QRPOP q")).isNull();
  }

  @Test
  void aCancelledJobWhoseConsumerHasGoneIsNotRunAgain() {
    call("QLPUSH q a body");
    call("QRPOP q EX 0.3");
    call("QCANCEL q a");

    assertThat(call("QWAIT q a 30")).asInstanceOf(LIST).startsWith("finished", "cancelled");
  }

  @Test
  void aResultThatIsLateOrTooLargeChangesNothing() {
    call("QLPUSH q a body");
    call("QRPOP q");
    assertThat((String) call("QFINISH q a " + "x".repeat((1 << 20) + 1))).contains("1 MiB");
    assertThat(call("QJOB q a")).isEqualTo(job("in-flight", null, 0, 1));

    call("QACK q a REDO");

    assertThat(call("QFINISH q a late")).isEqualTo(0L);
    assertThat(call("QJOB q a")).isEqualTo(job("ready", null, 0, 0));
  }

  @Test
  void anUnknownQueueIsNotCreatedAndBadWordsAreNamed() {
    assertThat(List.of("QJOB q a", "QCANCEL q a", "QWAIT q a 30"))
        .map(this::call)
        .containsOnly(UNKNOWN);
    assertThat(call("QRESULT q a")).isNull();
    assertThat(call("QFINISH q a x")).isEqualTo(0L);
    assertThat(Queues.of(redis).names()).isEmpty();

    assertThat(List.of("QJOB q", "QCANCEL q", "QRESULT q", "QWAIT q a", "QFINISH q a"))
        .map(this::call)
        .containsOnly("ERR missing args");
    assertThat((String) call("QWAIT q a soon")).startsWith("ERR bad timeout value");
    assertThat((String) call("QJOB q a b")).startsWith("ERR unexpected argument");
  }

  @Test
  void waitsTakeNoThreadOrConnectionEach() throws IOException {
    call("QLPUSH q a body");
    int threads = ManagementFactory.getThreadMXBean().getThreadCount();
    List<RawClient> waiters = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      waiters.add(raw().send("PING", "QWAIT q a 60", "QRESULT q a"));
      assertThat(waiters.get(i).line()).isEqualTo("+PONG");
    }

    assertThat(call("QRPOP q")).isEqualTo(List.of("a", "body"));
    assertThat(ManagementFactory.getThreadMXBean().getThreadCount()).isLessThan(threads + 50);
    assertThat(String.valueOf(redisServer.command("CLIENT", "LIST")).lines()).hasSizeBetween(2, 30);
    call("QFINISH q a answer");

    for (RawClient waiter : waiters) {
      assertThat(waiter.lines(12)).contains("succeeded").endsWith("answer");
    }
  }

  @Test
  void aWaitEndsWithItsQueuesJobsItsClientsInputAndTheServer() throws IOException {
    call("QLPUSH q a body");
    RawClient flushed = raw().send("QWAIT q a 600");
    await().until(() -> !((List<?>) redisServer.command("KEYS", "*awaited*")).isEmpty());
    call("QFLUSH q");
    assertThat(flushed.lines(3)).endsWith("unknown");

    call("QLPUSH q a body");
    RawClient leaving = raw().send("QWAIT q a 600");
    RawClient staying = raw().send("PING", "QWAIT q a 600");
    assertThat(staying.line()).isEqualTo("+PONG");
    leaving.endOutput();
    assertThat(leaving.line()).isEqualTo("$-1");
    server.close();
    assertThat(staying.line()).isIn("$-1", null);
  }

  private static List<Object> job(String state, String outcome, long cancelled, long attempts) {
    return Arrays.asList(state, outcome, cancelled, attempts, null, null, null);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
