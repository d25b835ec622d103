package dev.sluice.benchmarks.scenario.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Tally;
import redis.clients.jedis.Connection;
import redis.clients.jedis.commands.ProtocolCommand;

/** A stock Jedis connection to the okq server. */
final class OkqClient extends Connection {
  private static final ProtocolCommand PUSH = command("QLPUSH");

  OkqClient(int port) {
    super("127.0.0.1", port);
    connect();
    setSoTimeout((int) Tally.PATIENCE.toMillis());
  }

  /** Sends a batch of pushes, reads their replies, and goes on with the next. */
  void pushAll(String queue, Jobs jobs) {
    byte[] name = queue.getBytes(US_ASCII);
    jobs.inBatches(
        batch -> {
          for (byte[] job : batch) {
            sendCommand(PUSH, name, Integer.toString(jobs.idOf(job)).getBytes(US_ASCII), job);
          }
          batch.forEach(job -> expect("OK"));
        });
  }

  /** Starts a wait for work, whose reply is the queue's name. */
  void startWaiting(String queue) {
    sendCommand(command("QREGISTER"), queue);
    expect("OK");
    sendCommand(command("QNOTIFY"), Long.toString(Tally.PATIENCE.toSeconds()));
    flush();
  }

  void expect(String expected) {
    String reply = getBulkReply();
    if (!expected.equals(reply)) {
      throw new IllegalStateException("The okq server said " + reply + ", not " + expected);
    }
  }

  private static ProtocolCommand command(String name) {
    byte[] raw = name.getBytes(US_ASCII);
    return () -> raw;
  }
}
