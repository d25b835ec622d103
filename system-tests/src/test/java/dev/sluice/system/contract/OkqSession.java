package dev.sluice.system.contract;

import static dev.sluice.system.contract.Waits.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.Redis;
import dev.sluice.okq.OkqServer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.util.SafeEncoder;

/** An okq server with a job claimed, a job ready and a client waiting, for a test to disturb. */
public final class OkqSession implements AutoCloseable {
  private final String queue;
  private final String empty;
  private final OkqServer server;
  private final Jedis client;
  private final Jedis waiter;
  private final CompletableFuture<Object> notified;

  public OkqSession(Redis redis, String queue) {
    this.queue = queue;
    empty = queue + "-empty";
    server = OkqServer.on(redis).port(0).start();
    client = connect();
    waiter = connect();
    assertThat(call(client, "QLPUSH " + queue + " a first")).isEqualTo("OK");
    assertThat(call(client, "QLPUSH " + queue + " b second")).isEqualTo("OK");
    assertThat(call(client, "QRPOP " + queue + " EX 600")).isEqualTo(List.of("a", "first"));
    // A failover keeps the claim, since this push waits for a replica if any does.
    assertThat(call(client, "QLPUSH " + queue + " c third")).isEqualTo("OK");
    assertThat(call(waiter, "QREGISTER " + empty)).isEqualTo("OK");
    notified = CompletableFuture.supplyAsync(this::awaitJob, task -> new Thread(task).start());
  }

  /** Checks that the clients go on where they were, on the same connections. */
  public void finish() {
    assertThat(call(client, "QACK " + queue + " a")).isEqualTo(1L);
    assertThat(call(client, "QRPOP " + queue)).isEqualTo(List.of("b", "second"));
    assertThat(call(client, "QLPEEK " + queue)).isEqualTo(List.of("c", "third"));
    assertThat(notified).isNotDone();
    assertThat(call(client, "QLPUSH " + empty + " d fourth NOBLOCK")).isEqualTo("OK");
    assertThat(notified).succeedsWithin(PATIENCE).isEqualTo(empty);
    assertThat(call(client, "QSTATUS"))
        .isEqualTo(List.of(List.of(queue, 2L, 1L, 0L), List.of(empty, 1L, 0L, 1L)));
  }

  @Override
  public void close() {
    server.close();
    client.close();
    waiter.close();
  }

  /** A wait gets an error if Redis is away when its queue is looked at. */
  private Object awaitJob() {
    while (true) {
      try {
        return call(waiter, "QNOTIFY 600");
      } catch (JedisDataException e) {
        assertThat(e).hasMessageContaining("Redis at");
      }
    }
  }

  private Jedis connect() {
    return new Jedis("127.0.0.1", server.port(), 600_000);
  }

  private static Object call(Jedis jedis, String command) {
    String[] words = command.split(" ", -1);
    return SafeEncoder.encodeObject(
        jedis.sendCommand(
            () -> words[0].getBytes(UTF_8), Arrays.copyOfRange(words, 1, words.length)));
  }
}
