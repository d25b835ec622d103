package dev.sluice.benchmarks.scenario.server;

import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Figure;
import dev.sluice.core.Redis;
import dev.sluice.okq.OkqServer;
import java.util.List;

/** What the okq protocol costs a producer, beside the Java API. */
public final class OkqPushScenario implements Scenario {
  @Override
  public String title() {
    return "Pipelined pushes through the okq server";
  }

  @Override
  public void run(Bench bench) throws Exception {
    OkqServer server =
        bench.keep(OkqServer.on(bench.keep(Redis.connect(bench.url()))).port(0).start());
    OkqClient client = bench.keep(new OkqClient(server.port()));
    Sluice sluice = new Sluice(bench, "reliable");
    List<Figure> rates =
        new Race(bench)
            .run(
                Entry.push(bench, sluice, jobs -> client.pushAll(sluice.queue().name(), jobs))
                    .with("QLPUSH"),
                Entry.push(bench, sluice, sluice::pushAll).with("pushAll"));
    bench.check(
        Check.atLeast("Pipelined QLPUSH rate, to pushAll's", rates.get(0).over(rates.get(1)), 0.5));
  }
}
