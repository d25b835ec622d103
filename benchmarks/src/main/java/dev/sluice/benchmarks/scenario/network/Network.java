package dev.sluice.benchmarks.scenario.network;

import dev.sluice.benchmarks.contender.BullMqQueues;
import dev.sluice.benchmarks.contender.Version;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Workload;
import dev.sluice.benchmarks.report.Figure;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import redis.clients.jedis.Jedis;

/** A scenario's Redis as seen across a network, and races that cross it. */
final class Network {
  static final Duration DELAY = Duration.ofMillis(1);

  private final Bench bench;
  private final DelayProxy proxy;

  Network(Bench bench) throws IOException {
    this.bench = bench;
    proxy = bench.keep(new DelayProxy(bench.port(), DELAY));
  }

  DelayProxy proxy() {
    return proxy;
  }

  Entry sluice(Version version, Workload workload) throws Exception {
    return entry(version.queues(bench, proxy, workload));
  }

  Entry bullMq(Workload workload) throws Exception {
    return entry(new BullMqQueues(bench, proxy, workload));
  }

  /** Races the entries with runs of about this length, and then measures the network itself. */
  List<Figure> race(Duration run, Entry... entries) throws Exception {
    List<Figure> rates = new Race(bench).lasting(run).run(entries);
    addPing(bench, "PING through the proxy", proxy.port());
    addPing(bench, "PING without it", bench.port());
    return rates;
  }

  static void addPing(Bench bench, String name, int port) {
    List<Double> millis = new ArrayList<>();
    try (Jedis jedis = Bench.connect(port)) {
      jedis.ping();
      for (int i = 0; i < 200; i++) {
        long start = System.nanoTime();
        jedis.ping();
        millis.add((System.nanoTime() - start) / 1e6);
      }
    }
    bench.add(Figure.of(name, "ms", millis));
  }

  /** Redis is not emptied between runs, since opening 1,000 queues again would take seconds. */
  private Entry entry(Contender contender) {
    return new Entry(
        contender.name(),
        count -> {
          contender.open();
          Jobs jobs = new Jobs(count);
          return Entry.fillAndDrain(
              bench, contender, jobs, filled -> contender.drain(filled, Workload.SLOTS));
        });
  }
}
