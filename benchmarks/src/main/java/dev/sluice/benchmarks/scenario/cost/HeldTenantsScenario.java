package dev.sluice.benchmarks.scenario.cost;

import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.Rate;
import dev.sluice.api.tenants.TenantLimits;
import dev.sluice.api.tenants.Tenants;
import dev.sluice.benchmarks.contender.Sluice;
import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Race;
import dev.sluice.benchmarks.measure.Scenario;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.report.Check;
import dev.sluice.benchmarks.report.Tables;
import java.time.Duration;

/** Whether tenants that are at their limit slow down the claims of another tenant's jobs. */
public final class HeldTenantsScenario implements Scenario {
  private static final String FREE = "free";

  @Override
  public String title() {
    return "Claim, acknowledge and push, beside tenants at their limit";
  }

  @Override
  public void run(Bench bench) throws Exception {
    Sluice sluice = new Sluice(bench, "reliable");
    int many = bench.size(100_000, 20_000);
    double growth =
        Cycle.growth(new Race(bench).brief(), held(bench, sluice, 100), held(bench, sluice, many));
    String name =
        "Redis CPU per job beside " + Tables.number(many) + " tenants at their limit, to 100";
    bench.check(Check.atMost(name, growth, 1.2));
  }

  /** Each tenant has used up its rate for the day, and has another job waiting. */
  private static Entry held(Bench bench, Sluice sluice, int count) throws Exception {
    sluice.open();
    Queue<byte[]> queue = sluice.queue();
    Tenants tenants = queue.admin().tenants();
    tenants.setLimits(TenantLimits.none().withRate(new Rate(1, Duration.ofDays(1), 1)));
    tenants.setLimits(
        FREE, TenantLimits.none().withRate(new Rate(1_000_000, Duration.ofSeconds(1), 1_000_000)));
    sluice.pushAll(new Jobs(2 * count), id -> PushOptions.defaults().withTenant("t" + id % count));
    while (sluice.depth() > count) {
      queue.ack(queue.pull(Jobs.BATCH, Tally.PATIENCE));
    }
    PushOptions free = PushOptions.defaults().withTenant(FREE);
    sluice.pushAll(new Jobs(Jobs.BATCH), id -> free);
    sluice.expectDepth(count + Jobs.BATCH);
    return Cycle.of(bench, sluice, free).with(Tables.number(count) + " tenants at their limit");
  }
}
