package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.sluice.api.Codec;
import dev.sluice.api.Delivery;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Schedule;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.admin.Schedules;
import dev.sluice.core.Queues;
import dev.sluice.core.Redis;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class RecurringTest extends StarterTestBase {
  static class Reports {
    @Recurring(cron = "0 3 * * *", zone = "Europe/Paris")
    void nightly() {
      runs.incrementAndGet();
    }

    final AtomicInteger runs = new AtomicInteger();
  }

  static class Renamed {
    @Recurring(every = "1h")
    void hourly() {}
  }

  static class Timed {
    final List<String> runs = new CopyOnWriteArrayList<>();

    @Recurring(name = "timed", cron = "${cron:}", every = "${every:}")
    void run(Delivery<?> job) {
      runs.add(job.id());
    }
  }

  static class BadZone {
    @Recurring(cron = "0 3 * * *", zone = "Mars/Olympus")
    void run() {}
  }

  static class TakesAPayload {
    @Recurring(every = "1h")
    void run(String payload) {}
  }

  private Redis redis;
  private Queues queues;

  @BeforeEach
  void connect() {
    redis = Redis.connect(server.url());
    queues = Queues.of(redis);
  }

  @AfterEach
  void close() {
    redis.close();
  }

  @Test
  void oneAnnotationDeclaresTheScheduleAndRunsIt() {
    shop(Reports.class)
        .run(
            context -> {
              assertThat(schedules("shop.Reports.nightly"))
                  .containsExactly(
                      Schedule.cron("Reports.nightly", "0 3 * * *", ZoneId.of("Europe/Paris"))
                          .withOverlap(false));
              queues.admin("shop.Reports.nightly").schedules().runNow("Reports.nightly");
              await().until(() -> context.getBean(Reports.class).runs.get() == 1);
            });
  }

  @Test
  void eachTickRunsInOneProcess() {
    ApplicationContextRunner process = shop(Timed.class).withPropertyValues("every=10ms");
    List<List<String>> runs = new ArrayList<>();
    process.run(
        one ->
            process.run(
                other -> {
                  runs.add(one.getBean(Timed.class).runs);
                  runs.add(other.getBean(Timed.class).runs);
                  await().until(() -> runs.get(0).size() + runs.get(1).size() >= 10);
                }));

    assertThat(runs.stream().flatMap(List::stream)).doesNotHaveDuplicates();
  }

  @Test
  void aRenamedJobGoesOnlyAfterTheLastOldProcess() {
    shop(Reports.class)
        .run(
            oldProcess ->
                shop(Renamed.class)
                    .run(
                        newProcess -> {
                          // Once this has gone, there has been time to remove the others too.
                          awaitARemoval();
                          assertThat(schedules("shop.Reports.nightly")).hasSize(1);
                          assertThat(schedules("shop.Renamed.hourly")).hasSize(1);

                          oldProcess.close();
                          await()
                              .until(() -> queues.names().equals(List.of("shop.Renamed.hourly")));
                        }));
  }

  @Test
  void whatIsNotItsOwnStays() {
    shop(Reports.class).run(gone -> {});
    shop(Renamed.class).withPropertyValues("spring.application.name=shop.eu").run(gone -> {});
    Schedule byHand = Schedule.every("manual", Duration.ofHours(1));
    for (String name : List.of("shop.Reports.nightly", "shop.manual")) {
      queues
          .open(name, "reliable", Codec.bytes())
          .admin()
          .schedules()
          .declare(byHand, new byte[1], PushOptions.defaults());
    }

    shop()
        .run(
            context -> {
              await().until(() -> schedules("shop.Reports.nightly").equals(List.of(byHand)));
              awaitARemoval();
              assertThat(schedules("shop.manual")).containsExactly(byHand);
              assertThat(schedules("shop.eu.Renamed.hourly")).hasSize(1);
            });
  }

  @Test
  void aRunThatIsLeftOverKeepsItsQueue() {
    shop(Reports.class).run(gone -> {});
    QueueAdmin queue = queues.admin("shop.Reports.nightly");
    queue.schedules().runNow("Reports.nightly");

    shop().run(context -> awaitARemoval());

    assertThat(queue.schedules().list()).isEmpty();
    assertThat(queue.stats().ready()).isEqualTo(1);
  }

  @Test
  void anOldProcessThatRestartsDoesNotLeaveItsTimingBehind() {
    shop(Timed.class)
        .withPropertyValues("every=2h")
        .run(
            newProcess -> {
              shop(Timed.class)
                  .withPropertyValues("every=1h")
                  .run(oldProcess -> await().until(() -> hoursOfTimed() == 1));
              await().until(() -> hoursOfTimed() == 2);
            });
  }

  @Test
  void aPauseOutlastsADeployAndADashTurnsTheJobOff() {
    shop(Timed.class).withPropertyValues("cron=0 3 * * *").run(gone -> {});
    Schedules stored = queues.admin("shop.timed").schedules();
    stored.pause("timed");

    shop(Timed.class)
        .withPropertyValues("cron=0 4 * * *")
        .run(context -> assertThat(stored.list().get(0).paused()).isTrue());
    shop(Timed.class)
        .withPropertyValues("cron=-", "sluice.queues[shop.timed].lease=1m")
        .run(context -> await().until(() -> queues.names().isEmpty()));
  }

  @Test
  void aJobThatWasNeverOnCanBeOff() {
    shop(Timed.class)
        .withPropertyValues("cron=-")
        .run(context -> assertThat(context).hasNotFailed());

    assertThat(queues.names()).isEmpty();
  }

  @Test
  void aShorterIntervalAppliesAtOnceEvenIfAllBeansAreLazy() {
    shop(Timed.class).withPropertyValues("every=24h").run(gone -> {});

    shop(Timed.class)
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .withPropertyValues("every=10ms")
        .run(
            context ->
                await().until(() -> queues.admin("shop.timed").stats().totals().acked() > 0));
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        arguments(Timed.class, "cron=61 * * * *", "61"),
        arguments(Timed.class, "cron=0 0 30 2 *", "30"),
        arguments(Timed.class, "every=often", "often"),
        arguments(Timed.class, "every=", "it needs either cron or every"),
        arguments(Timed.class, "spring.application.name=", "it needs spring.application.name"),
        arguments(BadZone.class, "every=", "Mars/Olympus"),
        arguments(TakesAPayload.class, "every=", "it must take nothing"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeStopsTheStartAndNamesTheMethod(Class<?> bean, String property, String reason) {
    assertThat(failureOf(shop(bean).withPropertyValues(property)).lines().findFirst().orElseThrow())
        .contains("@Recurring on " + bean.getName() + ".run is wrong", reason);
  }

  private ApplicationContextRunner shop(Class<?>... beans) {
    return application(beans)
        .withPropertyValues("spring.application.name=shop", "sluice.recurring.remove-after=50ms");
  }

  /** Leaves a schedule behind, and waits until a running process has removed it. */
  private void awaitARemoval() {
    shop(Timed.class).withPropertyValues("every=1h").run(gone -> {});
    await().until(() -> !queues.names().contains("shop.timed"));
  }

  private List<Schedule> schedules(String queue) {
    return queues.admin(queue).schedules().list().stream().map(Schedules.Status::schedule).toList();
  }

  private long hoursOfTimed() {
    return schedules("shop.timed").get(0).interval().orElseThrow().toHours();
  }
}
