package dev.sluice.benchmarks.scenario.server;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Work;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.core.Redis;
import dev.sluice.okq.OkqServer;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Whether a client that waits for work costs the okq server a thread or a Redis connection. */
public final class OkqWaitersScenario implements Scenario {
  private static final int WAITERS = 1000;

  /** Room for pools of a fixed size, and far from one for each client. */
  private static final int FEW = 50;

  @Override
  public String title() {
    return "1,000 okq clients waiting in QNOTIFY, in a 256 MB heap";
  }

  @Override
  public int heapMegabytes() {
    return 256;
  }

  @Override
  public void run(Bench bench) throws Exception {
    OkqServer server =
        bench.keep(OkqServer.on(bench.keep(Redis.connect(bench.url()))).port(0).start());
    int threadsBefore = ManagementFactory.getThreadMXBean().getThreadCount();
    double connectionsBefore = bench.info("clients", "connected_clients");
    List<OkqClient> waiters = new ArrayList<>();
    for (int i = 0; i < WAITERS; i++) {
      OkqClient waiter = bench.keep(new OkqClient(server.port()));
      waiter.startWaiting("awaited");
      waiters.add(waiter);
    }
    // The protocol has no sign that a wait has begun.
    TimeUnit.SECONDS.sleep(1);
    double threads = ManagementFactory.getThreadMXBean().getThreadCount() - threadsBefore;
    double connections = bench.info("clients", "connected_clients") - connectionsBefore;

    OkqClient producer = bench.keep(new OkqClient(server.port()));
    Work wakeAll =
        () -> {
          producer.pushAll("awaited", new Jobs(WAITERS));
          waiters.forEach(waiter -> waiter.expect("awaited"));
        };
    bench.add(Figure.of("Added", "threads", List.of(threads)));
    bench.add(Figure.of("Added", "Redis connections", List.of(connections)));
    bench.add(
        Figure.of("Pushing a job for each, and waking all", "ms", List.of(wakeAll.nanos() / 1e6)));
    bench.check(Check.atMost("Threads for 1,000 okq waiters", threads, FEW).in("threads"));
    bench.check(
        Check.atMost("Redis connections for 1,000 okq waiters", connections, FEW)
            .in("connections"));
  }
}
