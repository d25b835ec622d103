package dev.sluice.benchmarks.contender;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Entry;
import dev.sluice.benchmarks.measure.Jobs;
import dev.sluice.benchmarks.measure.Pace;
import dev.sluice.benchmarks.measure.Tally;
import dev.sluice.benchmarks.measure.Workload;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ContendersTest {
  @Test
  @Tag("slow")
  void everyContenderInThisJvmDrainsWhatItStored() throws Exception {
    try (Bench bench = new Bench(true, List.of())) {
      List<Contender> contenders =
          List.of(
              new Sluice(bench, "reliable"),
              Sluice.block(bench),
              new RedissonQueue(bench),
              new Rqueue(bench),
              new MoveLoop(bench),
              new PopLoop(bench),
              new BareStream(bench));
      for (Contender contender : contenders) {
        Jobs jobs = new Jobs(Jobs.BATCH + 1);
        Entry.reset(bench, contender);
        contender.pushAll(jobs);
        assertThat(contender.depth()).as(contender.name()).isEqualTo(jobs.count());
        contender.drain(jobs, 2);
        assertThat(contender.depth()).as(contender.name()).isZero();
      }
    }
  }

  @Test
  void aVersionDrainsSeveralQueuesThroughTheProxyWithItsOwnClasses() throws Exception {
    try (Bench bench = new Bench(true, List.of())) {
      DelayProxy proxy = bench.keep(new DelayProxy(bench.port(), Duration.ofMillis(1)));
      Contender contender = Version.today().queues(bench, proxy, new Workload(7, 3, 0));
      Jobs jobs = new Jobs(3 * Jobs.BATCH + 2);
      contender.open();
      contender.pushAll(jobs);

      assertThat(contender).isNotInstanceOf(SluiceQueues.class);
      assertThat(contender.depth()).isEqualTo(jobs.count());
      contender.drain(jobs, 2);
      assertThat(contender.depth()).isZero();
    }
  }

  @Test
  void aDuplicateDoesNotHideALostJob() {
    Jobs jobs = new Jobs(2);
    Tally tally = new Tally(jobs);
    tally.arrived(jobs.payload(1));
    tally.arrived(jobs.payload(1));

    assertThatIllegalStateException()
        .isThrownBy(tally::verify)
        .withMessageContaining("1 never came");
  }

  @Test
  void latenessCountsFromTheTimetable() {
    Pace pace = new Pace(2, 1_000_000, Duration.ofNanos(50));

    var lateness = pace.lateness(100, new long[] {157, 1450});

    assertThat(lateness.getMinValue()).isEqualTo(7);
    assertThat(lateness.getMaxValue()).isEqualTo(300);
  }
}
