package dev.sluice.benchmarks.scenario.outbox;

import static java.util.Objects.requireNonNull;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** How long a lone job takes from the start of its transaction's commit to its handler. */
public final class OutboxPickupScenario implements Scenario {
  private static final long IDLE_MILLIS = 5;

  private final BlockingQueue<Long> handlerStarts = new LinkedBlockingQueue<>();
  private final byte[] payload = new Jobs(1).payload(0);
  private long commitStart;

  @Override
  public String title() {
    return "From the start of a commit on PostgreSQL to the handler, under Spring";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Shop shop = new Shop(bench);
    SluiceOutbox queue = new SluiceOutbox(bench, shop);
    bench.keep(queue.start(job -> handlerStarts.add(System.nanoTime())));
    Runnable throughOutbox =
        () ->
            shop.order(
                payload,
                () -> {
                  queue.push(payload);
                  commitStart = System.nanoTime();
                });
    Runnable afterCommit =
        () -> {
          shop.order(payload, () -> commitStart = System.nanoTime());
          queue.push(payload);
        };
    for (int i = 0; i < bench.size(2000, 200); i++) {
      millisOf(throughOutbox);
      millisOf(afterCommit);
    }

    List<Double> outboxMedians = new ArrayList<>();
    List<Double> directMedians = new ArrayList<>();
    for (int round = 0; round < bench.rounds(); round++) {
      outboxMedians.add(median(throughOutbox, bench.size(150, 50)));
      directMedians.add(median(afterCommit, bench.size(150, 50)));
    }
    Figure outbox = bench.add(Figure.of("Through the outbox, p50", "ms", outboxMedians));
    Figure direct = bench.add(Figure.of("A commit, then a direct push, p50", "ms", directMedians));
    bench.check(
        Check.atMost("Outbox pickup, p50, to a commit and a direct push", outbox.over(direct), 3));
  }

  private double median(Runnable transaction, int samples) throws InterruptedException {
    List<Double> millis = new ArrayList<>();
    for (int i = 0; i < samples; i++) {
      Thread.sleep(IDLE_MILLIS);
      millis.add(millisOf(transaction));
    }
    return Figure.of("", "ms", millis).median();
  }

  private double millisOf(Runnable transaction) throws InterruptedException {
    transaction.run();
    Long start = handlerStarts.poll(Tally.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    return (requireNonNull(start, "The job never ran") - commitStart) / 1e6;
  }
}
