package dev.sluice.benchmarks.scenario.outbox;

import dev.sluice.api.Codec;
import dev.sluice.api.Queue;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.outbox.Outbox;
import dev.sluice.reliable.ReliableQueue;
import dev.sluice.spring.internal.outbox.OutboxQueue;
import java.util.function.Consumer;

/** The queue that the Spring starter injects, with default settings. */
final class SluiceOutbox implements SqlQueue {
  private final Shop shop;
  private final Redis redis;
  private final Queue<byte[]> direct;
  private Queue<byte[]> joining;

  SluiceOutbox(Bench bench, Shop shop) {
    this.shop = shop;
    this.redis = bench.keep(Redis.connect(bench.url()));
    this.direct = ReliableQueue.open(redis, "orders", Codec.bytes());
    this.joining = direct;
  }

  @Override
  public AutoCloseable start(Consumer<byte[]> handler) {
    Outbox outbox = Outbox.on(shop.pool(), redis).createTable().start();
    shop.execute("TRUNCATE sluice_outbox");
    joining = OutboxQueue.around(direct, outbox);
    Worker worker =
        Worker.on(direct)
            .concurrency(Entry.CONCURRENCY)
            .start(job -> handler.accept(job.payload()));
    return () -> {
      outbox.close();
      worker.close();
    };
  }

  /** Outside a transaction, this pushes directly. */
  @Override
  public void push(byte[] payload) {
    joining.push(payload);
  }
}
